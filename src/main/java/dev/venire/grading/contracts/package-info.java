/** Named contracts: the built-in ones, those in the {@code contracts} folder, and those registered in the database. */
@NullMarked
package dev.venire.grading.contracts;

import org.jspecify.annotations.NullMarked;
