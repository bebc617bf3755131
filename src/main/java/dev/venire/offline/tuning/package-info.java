/** Compares juries on recorded votes, and fits an escalation policy to them. Plain Java, with no I/O. */
@NullMarked
package dev.venire.offline.tuning;

import org.jspecify.annotations.NullMarked;
