/** Stores batches, their items, and the leases that replicas take on those items. */
@NullMarked
package dev.venire.store.batches;

import org.jspecify.annotations.NullMarked;
