package dev.venire.app.engine;

import dev.venire.grading.admission.Admission;
import dev.venire.llm.client.Provider;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Collection;
import java.util.function.DoubleSupplier;

/**
 * The gauges to autoscale on. The backlog is this replica's share of the grades that are waiting or under way. The
 * scalable backlog is the same, but 0 while calls wait for a provider's quota, which more replicas could not raise.
 */
final class BacklogMetrics implements AutoCloseable {
    private static final Duration SAMPLE_INTERVAL = Duration.ofMillis(200);
    private static final double SMOOTHING = 0.9;

    /**
     * The fraction of the time that calls may wait for quota before the backlog counts as unscalable. Evenly paced
     * calls wait briefly now and then, even far below their quota.
     */
    private static final double MAX_QUOTA_BOUND_FRACTION = 0.25;

    private final Vertx vertx;
    private final long timer;
    private volatile double quotaBoundFraction;

    BacklogMetrics(
            Vertx vertx,
            Collection<Provider> providers,
            Persistence.BackgroundWork background,
            Admission admission,
            MeterRegistry meters) {
        this.vertx = vertx;
        this.timer = vertx.setPeriodic(
                SAMPLE_INTERVAL.toMillis(), unused -> sample(providers.stream().anyMatch(Provider::isWaitingForQuota)));

        DoubleSupplier backlog = () -> background.backlog(admission.count());
        Gauge.builder("venire.backlog", backlog::getAsDouble).register(meters);
        Gauge.builder(
                        "venire.scalable.backlog",
                        () -> quotaBoundFraction > MAX_QUOTA_BOUND_FRACTION ? 0 : backlog.getAsDouble())
                .register(meters);
    }

    @Override
    public void close() {
        vertx.cancelTimer(timer);
    }

    private synchronized void sample(boolean quotaBound) {
        quotaBoundFraction = SMOOTHING * quotaBoundFraction + (quotaBound ? 1 - SMOOTHING : 0);
    }
}
