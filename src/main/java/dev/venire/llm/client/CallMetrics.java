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

/** The metrics of one judge's calls. Labels are configured names and enum values, never text from a user. */
final class CallMetrics {
    private final MeterRegistry meters;
    private final Tags tags;
    private final Timer duration;
    private final Counter cost;
    private final Map<String, Counter> callCounters = new HashMap<>();
    private final Map<ToIntFunction<Usage>, Counter> tokenCounters = new HashMap<>();

    CallMetrics(MeterRegistry meters, JudgeSettings settings, ModelCircuitBreaker breaker) {
        this.meters = meters;
        this.tags = Tags.of("provider", settings.provider().name(), "judge", settings.name());
        this.duration = Timers.histogram(meters, "venire.call.duration", tags);
        this.cost = meters.counter("venire.cost.usd", tags);
        meters.gauge("venire.breaker.open", tags, breaker, gauged -> gauged.isClosed() ? 0 : 1);
        addTokenCounter("input", Usage::getInputTokens);
        addTokenCounter("cached_input", Usage::getCachedInputTokens);
        addTokenCounter("output", Usage::getOutputTokens);
        addTokenCounter("reasoning", Usage::getReasoningTokens);
        callCounter("REPLY");
    }

    /** Records one attempt. The outcome is null if the attempt was cancelled. */
    void record(@Nullable Outcome outcome, long nanos) {
        callCounter(Outcome.label(outcome)).increment();
        if (outcome == null) {
            return;
        }
        duration.record(nanos, TimeUnit.NANOSECONDS);
        cost.increment(outcome.usage().getCostUsd());
        tokenCounters.forEach((count, counter) -> counter.increment(count.applyAsInt(outcome.usage())));
    }

    private Counter callCounter(String outcome) {
        return callCounters.computeIfAbsent(
                outcome, label -> meters.counter("venire.judge.calls", tags.and("outcome", label)));
    }

    private void addTokenCounter(String type, ToIntFunction<Usage> count) {
        tokenCounters.put(count, meters.counter("venire.tokens", tags.and("type", type)));
    }
}
