/** Computes the values of expressions: exactly where they are rational, and otherwise to 60 digits. Plain Java. */
@NullMarked
package dev.venire.rubric.math.value;

import org.jspecify.annotations.NullMarked;
