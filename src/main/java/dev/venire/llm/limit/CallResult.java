package dev.venire.llm.limit;

import java.time.Duration;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * What the limits learn from a call that has ended.
 *
 * @param tokens what the provider metered. When unknown the estimate stands, since failed requests count too.
 * @param dollars what it cost. When unknown the estimate stands.
 */
public record CallResult(Signal signal, Duration retryAfter, OptionalInt tokens, OptionalDouble dollars) {
    /** A call that was cancelled may well be billed. */
    public static final CallResult ABANDONED =
            new CallResult(Signal.NONE, Duration.ZERO, OptionalInt.empty(), OptionalDouble.empty());

    /** What a call says about the provider's load. */
    public enum Signal {
        SUCCESS,
        THROTTLED,
        NONE
    }
}
