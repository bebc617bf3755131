/** The usage and the failures that a grade's trace reports. Plain Java. */
@NullMarked
package dev.venire.rubric.trace;

import org.jspecify.annotations.NullMarked;
