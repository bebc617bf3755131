/** Micrometer timers with Venire's histogram buckets. */
@NullMarked
package dev.venire.support.metrics;

import org.jspecify.annotations.NullMarked;
