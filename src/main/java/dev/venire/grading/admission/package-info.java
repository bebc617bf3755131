/** Bounds the work that a process takes on, in grades and in bytes. */
@NullMarked
package dev.venire.grading.admission;

import org.jspecify.annotations.NullMarked;
