package dev.venire.llm.call;

import dev.venire.v1.Failure.Kind;

/** The one classification of faults: what is to be done about each. */
public enum RetryAction {
    /** It may pass, so try again. */
    RETRY,
    /** We are asking too much, so all calls wait, and this one tries again. */
    SLOW_DOWN,
    /** This request can never work, though others may. */
    GIVE_UP_CALL,
    /** No request to this model can work. */
    GIVE_UP_MODEL,
    /** No request to this provider can work. */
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
