package dev.venire.llm.client;

import dev.venire.config.provider.Price;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.dialect.Dialect;
import dev.venire.llm.limit.CallResult;
import dev.venire.llm.limit.PermitRequest;
import dev.venire.llm.limit.SpendingCap;
import dev.venire.v1.Usage;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * Predicts the tokens and cost of one model's next call, from moving averages of its earlier calls. Until the first
 * usage is reported, a call is assumed to reach its output limit. Reserving that much for every call would leave most
 * of a token quota unused.
 */
final class UsageEstimator {
    /** The weight that a moving average keeps when a new sample is added. */
    private static final double DECAY = 0.9;

    private final Dialect dialect;
    private final @Nullable Price price;
    /** The ratio of the input tokens that the provider reports to those that were estimated. */
    private double inputCorrection = 1;

    private double meanOutputTokens;
    private double meanDollars = SpendingCap.UNKNOWN_COST;
    private boolean hasSamples;

    UsageEstimator(Dialect dialect, @Nullable Price price) {
        this.dialect = dialect;
        this.price = price;
    }

    PermitRequest permitRequest(ModelCall call) {
        Usage expected = expectedUsage(call, hasSamples ? (int) meanOutputTokens : call.maxOutputTokens());
        return new PermitRequest(
                call.priority(),
                dialect.meteredTokens(expected, call.maxOutputTokens()),
                price == null ? meanDollars : price.costOf(expected));
    }

    /** Updates the averages from an attempt, and returns what the rate limiters need to know about it. */
    CallResult recordOutcome(ModelCall call, Outcome outcome) {
        Usage usage = outcome.usage();
        OptionalInt tokens = OptionalInt.empty();
        if (usage.getInputTokens() > 0) {
            updateAverages(call, usage);
            tokens = OptionalInt.of(dialect.meteredTokens(usage, call.maxOutputTokens()));
        }
        return new CallResult(tokens, costOf(call, outcome));
    }

    /** It is empty if the reservation is the best guess. A reply that was cut off is known to have used its cap. */
    private OptionalDouble costOf(ModelCall call, Outcome outcome) {
        if (outcome.usage().hasCostUsd()) {
            return OptionalDouble.of(outcome.usage().getCostUsd());
        }
        return price != null && outcome instanceof Outcome.Reply reply && reply.cutOff()
                ? OptionalDouble.of(price.costOf(expectedUsage(call, call.maxOutputTokens())))
                : OptionalDouble.empty();
    }

    private Usage expectedUsage(ModelCall call, int outputTokens) {
        return Usage.newBuilder()
                .setInputTokens((int) (call.estimatedInputTokens() * inputCorrection))
                .setOutputTokens(outputTokens)
                .build();
    }

    private void updateAverages(ModelCall call, Usage usage) {
        double decay = hasSamples ? DECAY : 0;
        hasSamples = true;
        inputCorrection = decay * inputCorrection
                + (1 - decay) * Math.min(16, (double) usage.getInputTokens() / call.estimatedInputTokens());
        meanOutputTokens = decay * meanOutputTokens + (1 - decay) * usage.getOutputTokens();
        if (usage.hasCostUsd()) {
            meanDollars = meanDollars == SpendingCap.UNKNOWN_COST
                    ? usage.getCostUsd()
                    : DECAY * meanDollars + (1 - DECAY) * usage.getCostUsd();
        }
    }
}
