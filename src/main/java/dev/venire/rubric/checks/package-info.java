/** Criteria that code decides, with no judge. Plain Java, with no I/O. */
@NullMarked
package dev.venire.rubric.checks;

import org.jspecify.annotations.NullMarked;
