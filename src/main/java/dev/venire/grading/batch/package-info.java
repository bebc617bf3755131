/** Durable batches. An upload stores the items in PostgreSQL, and each replica's worker leases and grades them. */
@NullMarked
package dev.venire.grading.batch;

import org.jspecify.annotations.NullMarked;
