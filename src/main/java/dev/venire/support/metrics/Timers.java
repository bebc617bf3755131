package dev.venire.support.metrics;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.stream.LongStream;

/**
 * Creates timers that share one small set of histogram buckets, wide enough for a cache hit and for a slow reasoning
 * model.
 */
public final class Timers {
    private static final Duration[] BUCKETS = LongStream.of(
                    5, 25, 100, 250, 500, 1_000, 2_500, 5_000, 10_000, 30_000, 120_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private Timers() {}

    public static Timer histogram(MeterRegistry meters, String name, Tags tags) {
        return Timer.builder(name).tags(tags).serviceLevelObjectives(BUCKETS).register(meters);
    }
}
