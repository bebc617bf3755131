package dev.venire.llm.limit;

/** The result of asking the {@link ProviderScheduler} for a permit: either the permit, or why it was denied. */
public sealed interface PermitResult permits ProviderScheduler.Permit, PermitResult.Denied {
    /** The reasons for which a permit is denied. */
    enum Denied implements PermitResult {
        /** The call has waited for {@code max-wait}, or the provider has asked for a longer pause than that. */
        WAIT_TOO_LONG,
        /** The model cannot be called at the moment, for example because its circuit breaker is open. */
        MODEL_UNAVAILABLE
    }
}
