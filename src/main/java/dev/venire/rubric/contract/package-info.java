/**
 * Validates a contract and compiles it once into an immutable form that cannot be invalid. Start at
 * {@link dev.venire.rubric.contract.CompiledContract}.
 */
@NullMarked
package dev.venire.rubric.contract;

import org.jspecify.annotations.NullMarked;
