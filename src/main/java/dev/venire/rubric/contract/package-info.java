/** Validates a contract and compiles it, once, into a form that is immutable and cannot be invalid. Plain Java. */
@NullMarked
package dev.venire.rubric.contract;

import org.jspecify.annotations.NullMarked;
