/** Stores contracts by hash, and the names that point at them. */
@NullMarked
package dev.venire.store.contracts;

import org.jspecify.annotations.NullMarked;
