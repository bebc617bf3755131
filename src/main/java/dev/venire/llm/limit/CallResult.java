package dev.venire.llm.limit;

import java.time.Duration;
import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * What the limiters and the spending cap are told about a call that has ended.
 *
 * @param retryAfter how long the provider asked all calls to pause, or zero
 * @param tokens the tokens that the provider metered. If they are unknown the estimate is kept, because failed requests
 *     count against a quota too.
 * @param dollars the cost. If it is unknown the estimate is kept.
 */
public record CallResult(Signal signal, Duration retryAfter, OptionalInt tokens, OptionalDouble dollars) {
    /** The result of a cancelled call. It keeps its estimates, because the provider may still bill it. */
    public static final CallResult CANCELLED =
            new CallResult(Signal.NONE, Duration.ZERO, OptionalInt.empty(), OptionalDouble.empty());

    /** What a call shows about the provider's load. */
    public enum Signal {
        SUCCESS,
        THROTTLED,
        NONE
    }
}
