/**
 * The vote cache, in memory and optionally in Redis. It also merges identical judge calls that run at the same time.
 */
@NullMarked
package dev.venire.grading.cache;

import org.jspecify.annotations.NullMarked;
