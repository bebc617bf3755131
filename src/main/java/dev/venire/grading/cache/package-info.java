/** Votes already paid for, and calls already in flight. */
@NullMarked
package dev.venire.grading.cache;

import org.jspecify.annotations.NullMarked;
