/** Compares two submissions. This is the only code that asks judges for a winner, and it always asks in both orders. */
@NullMarked
package dev.venire.grading.pairwise;

import org.jspecify.annotations.NullMarked;
