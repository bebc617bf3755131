package dev.venire.llm.limit;

import java.util.OptionalDouble;
import java.util.OptionalInt;

/**
 * What the quotas and the spending cap are told about a call that has ended.
 *
 * @param tokens the tokens that the provider metered. If they are unknown the estimate is kept, because failed requests
 *     count against a quota too.
 * @param dollars the cost. If it is unknown the estimate is kept.
 */
public record CallResult(OptionalInt tokens, OptionalDouble dollars) {

    /** The result of a cancelled call. It keeps its estimates, because the provider may still bill it. */
    public static final CallResult CANCELLED = new CallResult(OptionalInt.empty(), OptionalDouble.empty());
}
