/** Durable batches: an upload puts items into PostgreSQL, and each replica's worker leases and grades them. */
@NullMarked
package dev.venire.grading.batch;

import org.jspecify.annotations.NullMarked;
