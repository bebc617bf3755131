package dev.venire.app.engine.scaling;

import dev.venire.grading.admission.Admission;
import dev.venire.llm.client.Provider;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.Collection;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;

/**
 * Samples this replica's load, and exports the gauges to autoscale on. Their sums over all replicas are the fleet's:
 * {@code venire_replica_demand} adds up to the number of replicas that the work would fill.
 */
public final class ScalingMetrics implements AutoCloseable {

    private static final Duration SAMPLE_INTERVAL = Duration.ofMillis(200);

    /** The backlog is not an average, so its scalable share looks back only over a few samples. */
    private static final Duration BACKLOG_PERIOD = Duration.ofSeconds(2);

    private final Vertx vertx;
    private final Collection<Provider> providers;
    private final Admission admission;
    private final CpuSampler cpu;
    private final LoadHistory history = new LoadHistory(System.nanoTime());
    private volatile boolean closed;

    /** The backlog is this replica's share of the grades that are waiting or under way. */
    public ScalingMetrics(
            Vertx vertx,
            Collection<Provider> providers,
            Admission admission,
            DoubleSupplier backlog,
            MeterRegistry meters) {
        this.vertx = vertx;
        this.providers = providers;
        this.admission = admission;
        this.cpu = new CpuSampler(vertx);

        Gauge.builder("venire.replica.demand", () -> history.mean(LoadHistory.WINDOW, LoadSample::demand))
                .register(meters);
        for (Provider provider : providers) {
            addSaturation(meters, "slots", provider.name(), sample -> sample.slots(provider.name()));
        }
        addSaturation(meters, "admission", "", LoadSample::admission);
        addSaturation(meters, "cpu", "", LoadSample::cpu);
        Gauge.builder("venire.backlog", backlog::getAsDouble).register(meters);
        Gauge.builder("venire.scalable.backlog", () -> backlog.getAsDouble() * shareNotHeldBack())
                .register(meters);
        scheduleSample();
    }

    @Override
    public void close() {
        closed = true;
    }

    Future<LoadSample> sample() {
        return Future.all(providers.stream().map(Provider::sampleLoad).toList())
                .map(loads -> new LoadSample(
                        loads.list(), admission.fractionUsed(), admission.turnsWorkAway(), cpu.sample()));
    }

    private void addSaturation(
            MeterRegistry meters, String resource, String provider, ToDoubleFunction<LoadSample> saturation) {
        Gauge.builder("venire.saturation", () -> history.mean(LoadHistory.WINDOW, saturation))
                .tags("resource", resource, "provider", provider)
                .register(meters);
    }

    private double shareNotHeldBack() {
        return Math.max(0, 1 - history.mean(BACKLOG_PERIOD, sample -> 1 - sample.shareNotHeldBack()));
    }

    private void scheduleSample() {
        vertx.setTimer(SAMPLE_INTERVAL.toMillis(), timer -> {
            if (!closed) {
                sample().onSuccess(sample -> history.add(sample, System.nanoTime()))
                        .onComplete(done -> scheduleSample());
            }
        });
    }
}
