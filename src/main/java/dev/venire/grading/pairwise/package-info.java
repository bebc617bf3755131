/** Compares two submissions. It is the one place that asks for a winner, and it always asks in both orders. */
@NullMarked
package dev.venire.grading.pairwise;

import org.jspecify.annotations.NullMarked;
