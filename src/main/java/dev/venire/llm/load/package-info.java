/**
 * Describes how busy a provider keeps this replica, and how much of that work more replicas could take. The scaling
 * signal is computed from these samples.
 */
@NullMarked
package dev.venire.llm.load;

import org.jspecify.annotations.NullMarked;
