/** A sample proportion and its confidence interval. */
@NullMarked
package dev.venire.support.statistics;

import org.jspecify.annotations.NullMarked;
