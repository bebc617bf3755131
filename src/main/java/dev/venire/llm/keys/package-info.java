/** Keeps a provider's key current, and keeps its secrets out of every message. */
@NullMarked
package dev.venire.llm.keys;

import org.jspecify.annotations.NullMarked;
