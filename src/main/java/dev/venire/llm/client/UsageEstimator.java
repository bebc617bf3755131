package dev.venire.llm.client;

import dev.venire.config.provider.Price;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.RetryAction;
import dev.venire.llm.call.TokenEstimates;
import dev.venire.llm.dialect.Dialect;
import dev.venire.llm.limit.CallResult;
import dev.venire.llm.limit.PermitRequest;
import dev.venire.v1.Usage;
import java.time.Duration;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * What one model's next call will use, learnt from its last ones. Until a reply has come, the output is taken to be
 * the whole cap; reserving that for ever would leave most of a token quota unused.
 */
final class UsageEstimator {
    private static final double MEMORY = 0.9;
    /** Stands in for the first call's cost at a provider that reports costs in place of a price. */
    private static final double UNPRICED_CALL = 0.01;

    private final Dialect dialect;
    private final @Nullable Price price;
    private double inputPerEstimate = 1;
    private double output;
    private double dollars = UNPRICED_CALL;
    private boolean informed;

    UsageEstimator(Dialect dialect, @Nullable Price price) {
        this.dialect = dialect;
        this.price = price;
    }

    PermitRequest claim(ModelCall call) {
        Usage expected = Usage.newBuilder()
                .setInputTokens((int) (estimate(call) * inputPerEstimate))
                .setOutputTokens(informed ? (int) output : call.maxOutputTokens())
                .build();
        return new PermitRequest(
                call.priority(),
                dialect.meteredTokens(expected, call.maxOutputTokens()),
                price == null ? dollars : price.of(expected));
    }

    /** Learns from an attempt, and tells the limits what it came to. */
    CallResult settle(ModelCall call, Outcome outcome) {
        Usage usage = outcome.usage();
        OptionalInt tokens = OptionalInt.empty();
        if (usage.getInputTokens() > 0) {
            learn(call, usage);
            tokens = OptionalInt.of(dialect.meteredTokens(usage, call.maxOutputTokens()));
        }
        OptionalDouble cost = usage.hasCostUsd() ? OptionalDouble.of(usage.getCostUsd()) : OptionalDouble.empty();
        if (outcome instanceof Outcome.Fault fault) {
            CallResult.Signal signal =
                    fault.remedy() == RetryAction.SLOW_DOWN ? CallResult.Signal.THROTTLED : CallResult.Signal.NONE;
            return new CallResult(signal, fault.mayPass() ? fault.retryAfter() : Duration.ZERO, tokens, cost);
        }
        return new CallResult(CallResult.Signal.SUCCESS, Duration.ZERO, tokens, cost);
    }

    static int estimate(ModelCall call) {
        return call.prefix().estimatedTokens()
                + TokenEstimates.estimate(call.question().length());
    }

    private void learn(ModelCall call, Usage usage) {
        double old = informed ? MEMORY : 0;
        informed = true;
        inputPerEstimate =
                old * inputPerEstimate + (1 - old) * Math.min(16, (double) usage.getInputTokens() / estimate(call));
        output = old * output + (1 - old) * usage.getOutputTokens();
        dollars = usage.hasCostUsd() ? old * dollars + (1 - old) * usage.getCostUsd() : dollars;
    }
}
