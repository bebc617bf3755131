/**
 * Examines an agent's conduct: signs that it gamed its task, and the cause of a failed run. Code finds what it can, and
 * two built-in criteria put the rest to a jury.
 */
@NullMarked
package dev.venire.rubric.conduct;

import org.jspecify.annotations.NullMarked;
