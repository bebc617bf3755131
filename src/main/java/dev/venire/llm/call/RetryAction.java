package dev.venire.llm.call;

import dev.venire.v1.Failure.Kind;

/** What to do after each kind of fault. Retries, rate limiters and circuit breakers all use this one mapping. */
public enum RetryAction {
    /** The fault may be temporary, so the call is retried. */
    RETRY,
    /** The provider is throttling us, so all calls back off and this one is retried. */
    SLOW_DOWN,
    /** This request can never succeed, though others may. */
    GIVE_UP_CALL,
    /** No request to this model can succeed. */
    GIVE_UP_MODEL,
    /** No request to this provider can succeed. */
    GIVE_UP_PROVIDER;

    static RetryAction of(Kind kind) {
        return switch (kind) {
            case OUTAGE, TIMEOUT -> RETRY;
            case QUOTA -> SLOW_DOWN;
            case UNKNOWN_MODEL, FORBIDDEN -> GIVE_UP_MODEL;
            case BAD_KEY, NO_CREDIT -> GIVE_UP_PROVIDER;
            default -> GIVE_UP_CALL;
        };
    }
}
