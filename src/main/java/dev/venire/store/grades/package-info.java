/** Writes and reads stored grades. */
@NullMarked
package dev.venire.store.grades;

import org.jspecify.annotations.NullMarked;
