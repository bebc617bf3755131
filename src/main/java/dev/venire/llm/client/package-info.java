/**
 * Calls a model, with queueing, retries and a circuit breaker. Start at {@link dev.venire.llm.client.ModelClient}. Each
 * provider's state is confined to one event loop, so it needs no locks. A failed call returns an
 * {@link dev.venire.llm.call.Outcome.Fault}, never an exception.
 */
@NullMarked
package dev.venire.llm.client;

import org.jspecify.annotations.NullMarked;
