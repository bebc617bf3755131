/** Votes to a verdict, verdicts to a score, and the failures and usage behind them. Plain Java, with no I/O. */
@NullMarked
package dev.venire.rubric.scoring;

import org.jspecify.annotations.NullMarked;
