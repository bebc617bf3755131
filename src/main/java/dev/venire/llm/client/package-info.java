/**
 * Gets a reply from a model: wire dialects, limits, retries. Each provider's state lives on one event loop, so none of
 * it needs a lock, and a failure comes back as a {@link dev.venire.llm.call.Outcome.Fault}, never as an exception.
 */
@NullMarked
package dev.venire.llm.client;

import org.jspecify.annotations.NullMarked;
