/** Reads the value that an answer gives, and decides whether it equals a reference. Plain Java. */
@NullMarked
package dev.venire.rubric.math;

import org.jspecify.annotations.NullMarked;
