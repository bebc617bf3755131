/**
 * Decides one criterion by jury: which judges to ask next, when to stop, and when to escalate.
 * {@link dev.venire.grading.jury.Quorum} makes those decisions without any I/O, and
 * {@link dev.venire.grading.jury.Deliberation} carries them out through a {@link dev.venire.grading.jury.Voter}.
 */
@NullMarked
package dev.venire.grading.jury;

import org.jspecify.annotations.NullMarked;
