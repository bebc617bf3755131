/**
 * Agreement and correlation statistics, in plain Java with no I/O. A statistic that is undefined is NaN, and is
 * reported as null.
 */
@NullMarked
package dev.venire.offline.statistics;

import org.jspecify.annotations.NullMarked;
