/** Finds a submission's final answer, reads what it commits to, and normalises it for comparison. Plain Java. */
@NullMarked
package dev.venire.rubric.answer;

import org.jspecify.annotations.NullMarked;
