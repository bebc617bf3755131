/** Runs SQL statements and Hibernate queries, with time limits, coalescing and paging. */
@NullMarked
package dev.venire.store.database;

import org.jspecify.annotations.NullMarked;
