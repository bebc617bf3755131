/** Finds a submission's final answer, and normalises it for comparison. Plain Java. */
@NullMarked
package dev.venire.rubric.answer;

import org.jspecify.annotations.NullMarked;
