/**
 * What keeps the heap from filling: its shares, estimates of what a message will take before it is decoded, and the
 * budget for bytes that are still arriving.
 */
@NullMarked
package dev.venire.support.memory;

import org.jspecify.annotations.NullMarked;
