package dev.venire.llm.client;

import dev.venire.config.provider.Price;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.dialect.Dialect;
import dev.venire.llm.limit.CallResult;
import dev.venire.llm.limit.PermitRequest;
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
    /** The assumed cost of a call to a model without a configured price, until the provider has reported a cost. */
    private static final double DEFAULT_CALL_DOLLARS = 0.01;

    private final Dialect dialect;
    private final @Nullable Price price;
    /** The ratio of the input tokens that the provider reports to those that were estimated. */
    private double inputCorrection = 1;

    private double meanOutputTokens;
    private double meanDollars = DEFAULT_CALL_DOLLARS;
    private boolean hasSamples;

    UsageEstimator(Dialect dialect, @Nullable Price price) {
        this.dialect = dialect;
        this.price = price;
    }

    PermitRequest permitRequest(ModelCall call) {
        Usage expected = Usage.newBuilder()
                .setInputTokens((int) (call.estimatedInputTokens() * inputCorrection))
                .setOutputTokens(hasSamples ? (int) meanOutputTokens : call.maxOutputTokens())
                .build();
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
        OptionalDouble cost = usage.hasCostUsd() ? OptionalDouble.of(usage.getCostUsd()) : OptionalDouble.empty();
        return new CallResult(tokens, cost);
    }

    private void updateAverages(ModelCall call, Usage usage) {
        double decay = hasSamples ? DECAY : 0;
        hasSamples = true;
        inputCorrection = decay * inputCorrection
                + (1 - decay) * Math.min(16, (double) usage.getInputTokens() / call.estimatedInputTokens());
        meanOutputTokens = decay * meanOutputTokens + (1 - decay) * usage.getOutputTokens();
        meanDollars = usage.hasCostUsd() ? decay * meanDollars + (1 - decay) * usage.getCostUsd() : meanDollars;
    }
}
