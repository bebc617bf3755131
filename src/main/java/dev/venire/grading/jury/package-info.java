/**
 * Whom to ask next, when to stop, and when to escalate. {@link dev.venire.grading.jury.Quorum} holds the decisions, in plain
 * Java; {@link dev.venire.grading.jury.Deliberation} carries them out.
 */
@NullMarked
package dev.venire.grading.jury;

import org.jspecify.annotations.NullMarked;
