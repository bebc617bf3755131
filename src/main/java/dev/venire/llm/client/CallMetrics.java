package dev.venire.llm.client;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.llm.call.Outcome;
import dev.venire.support.metrics.Timers;
import dev.venire.v1.Usage;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** The metrics of one judge's calls. Labels are configured names and enum values, never users' text. */
final class CallMetrics {
    private final MeterRegistry meters;
    private final Tags judge;
    private final Timer duration;
    private final Counter cost;
    private final Map<String, Counter> calls = new HashMap<>();
    private final Map<ToIntFunction<Usage>, Counter> tokens = new HashMap<>();

    CallMetrics(MeterRegistry meters, JudgeSettings settings, ModelCircuitBreaker breaker) {
        this.meters = meters;
        this.judge = Tags.of("provider", settings.provider().name(), "judge", settings.name());
        this.duration = Timers.histogram(meters, "venire.call.duration", judge);
        this.cost = meters.counter("venire.cost.usd", judge);
        meters.gauge("venire.breaker.open", judge, breaker, own -> own.isClosed() ? 0 : 1);
        countTokens("input", Usage::getInputTokens);
        countTokens("cached_input", Usage::getCachedInputTokens);
        countTokens("output", Usage::getOutputTokens);
        countTokens("reasoning", Usage::getReasoningTokens);
        calls("REPLY");
    }

    void record(@Nullable Outcome outcome, long nanos) {
        if (outcome == null) {
            calls("CANCELLED").increment();
            return;
        }
        calls(outcome instanceof Outcome.Fault fault ? fault.kind().name() : "REPLY")
                .increment();
        duration.record(nanos, TimeUnit.NANOSECONDS);
        cost.increment(outcome.usage().getCostUsd());
        tokens.forEach((count, counter) -> counter.increment(count.applyAsInt(outcome.usage())));
    }

    private Counter calls(String outcome) {
        return calls.computeIfAbsent(
                outcome, label -> meters.counter("venire.judge.calls", judge.and("outcome", label)));
    }

    private void countTokens(String type, ToIntFunction<Usage> count) {
        tokens.put(count, meters.counter("venire.tokens", judge.and("type", type)));
    }
}
