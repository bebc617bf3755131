/**
 * Compares a compact (cheap) jury with a frontier (expensive) one on recorded votes, and fits an escalation policy to
 * those votes. Start at {@code JuryStudy} or {@code Tuner}. Plain Java, with no I/O.
 */
@NullMarked
package dev.venire.offline.tuning;

import org.jspecify.annotations.NullMarked;
