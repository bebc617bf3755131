/** Concurrency building blocks on Vert.x and Mutiny: event loops, deadlines, coalescing and a weighted semaphore. */
@NullMarked
package dev.venire.support.concurrent;

import org.jspecify.annotations.NullMarked;
