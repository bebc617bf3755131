/**
 * Agreement and correlation statistics. Plain Java, with no I/O. An undefined figure is NaN, and is reported as null.
 */
@NullMarked
package dev.venire.offline.statistics;

import org.jspecify.annotations.NullMarked;
