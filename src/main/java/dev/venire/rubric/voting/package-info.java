/** Turns a jury's votes into a verdict. Plain Java. */
@NullMarked
package dev.venire.rubric.voting;

import org.jspecify.annotations.NullMarked;
