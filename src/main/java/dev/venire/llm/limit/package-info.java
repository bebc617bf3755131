/**
 * Decides when a call may be sent: rate limits, adaptive concurrency, shared back-off and the spending cap.
 * {@link dev.venire.llm.limit.ProviderScheduler} enforces the limits on a provider's event loop. The classes that
 * compute them take the time as an argument, in nanoseconds.
 */
@NullMarked
package dev.venire.llm.limit;

import org.jspecify.annotations.NullMarked;
