/**
 * When a call may go: rates, adaptive concurrency, shared back-off and the spending cap. The arithmetic takes the time
 * as an argument, and {@link dev.venire.llm.limit.ProviderScheduler} enforces it on a provider's event loop.
 */
@NullMarked
package dev.venire.llm.limit;

import org.jspecify.annotations.NullMarked;
