/**
 * Contracts, grades and batches in PostgreSQL. Reads use Hibernate Reactive. Writes and leases are single statements
 * over many rows, which an ORM cannot express, so they use the connection pool directly.
 */
@NullMarked
package dev.venire.store;

import org.jspecify.annotations.NullMarked;
