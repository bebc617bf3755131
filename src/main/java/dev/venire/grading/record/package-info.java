/** Makes request ids idempotent, and stores each grade before it is returned. */
@NullMarked
package dev.venire.grading.record;

import org.jspecify.annotations.NullMarked;
