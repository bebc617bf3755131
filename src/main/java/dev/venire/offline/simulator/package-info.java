/**
 * A simulated LLM provider, for the quick start, benchmarks and capacity planning. Its verdicts say nothing about the
 * quality of a submission.
 */
@NullMarked
package dev.venire.offline.simulator;

import org.jspecify.annotations.NullMarked;
