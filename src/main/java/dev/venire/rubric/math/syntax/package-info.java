/** Parses mathematics, written in LaTeX or plain text, into an {@code Expression}. Plain Java. */
@NullMarked
package dev.venire.rubric.math.syntax;

import org.jspecify.annotations.NullMarked;
