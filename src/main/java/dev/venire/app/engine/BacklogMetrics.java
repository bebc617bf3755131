package dev.venire.app.engine;

import dev.venire.grading.batch.BatchWorker;
import dev.venire.llm.client.Provider;
import dev.venire.support.concurrent.WeightedSemaphore;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Collection;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The signal to scale on: this replica's part of the grades that are waiting or under way, unless what they wait for is
 * a provider's quota, which more replicas could not raise.
 */
final class BacklogMetrics implements AutoCloseable {
    private static final Duration SAMPLING = Duration.ofMillis(200);
    private static final double MEMORY = 0.9;

    /** Evenly paced calls wait a moment now and then, even far below their quota. */
    private static final double MAX_TIME_HELD = 0.25;

    private final Vertx vertx;
    private final long timer;
    private volatile double timeHeld;

    BacklogMetrics(
            Vertx vertx,
            Collection<Provider> providers,
            WeightedSemaphore admission,
            @Nullable BatchWorker worker,
            MeterRegistry meters) {
        this.vertx = vertx;
        this.timer = vertx.setPeriodic(
                SAMPLING.toMillis(), unused -> sample(providers.stream().anyMatch(Provider::isHeldByQuota)));
        DoubleSupplier all = () -> worker == null
                ? (double) admission.count()
                : worker.shareOfBacklog() + (double) Math.max(0, admission.count() - worker.itemsHeld());
        Gauge.builder("venire.backlog", all::getAsDouble).register(meters);
        Gauge.builder("venire.scalable.backlog", () -> timeHeld > MAX_TIME_HELD ? 0 : all.getAsDouble())
                .register(meters);
    }

    @Override
    public void close() {
        vertx.cancelTimer(timer);
    }

    private synchronized void sample(boolean held) {
        timeHeld = MEMORY * timeHeld + (held ? 1 - MEMORY : 0);
    }
}
