package dev.venire.llm.fleet;

import dev.venire.llm.call.Outcome;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The metrics of one server. They end with it, so that addresses which come and go do not pile up. */
final class ServerMetrics {

    private final MeterRegistry meters;
    private final Tags tags;
    private final List<Meter> gauges = new ArrayList<>();
    private final Map<String, Counter> callCounters = new HashMap<>();
    private boolean removed;

    ServerMetrics(MeterRegistry meters, Tags tags) {
        this.meters = meters;
        this.tags = tags;
    }

    void addGauge(String name, Supplier<Number> value) {
        gauges.add(Gauge.builder(name, value).tags(tags).register(meters));
    }

    /** Counts one attempt. The outcome is null if the attempt was cancelled. */
    void count(@Nullable Outcome outcome) {
        if (!removed) {
            callCounters
                    .computeIfAbsent(Outcome.label(outcome), this::newCounter)
                    .increment();
        }
    }

    void remove() {
        removed = true;
        gauges.forEach(meters::remove);
        callCounters.values().forEach(meters::remove);
    }

    private Counter newCounter(String outcome) {
        return meters.counter("venire.server.calls", tags.and("outcome", outcome));
    }
}
