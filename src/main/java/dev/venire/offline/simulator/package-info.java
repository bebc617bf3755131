/** A stand-in for LLM providers, for the quick start, benchmarks and capacity planning. Its verdicts mean nothing. */
@NullMarked
package dev.venire.offline.simulator;

import org.jspecify.annotations.NullMarked;
