package dev.venire.grading.admission;

import com.google.common.primitives.Ints;
import dev.venire.config.Configuration;
import dev.venire.config.server.AdmissionSettings;
import dev.venire.support.concurrent.WeightedSemaphore;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Multi;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import org.jspecify.annotations.Nullable;

/** The limit on the grades that this process holds at once, in number and in bytes. */
public final class Admission {
    /**
     * Calls to queue for each call that the providers can serve at once. This keeps them busy between a jury's rounds.
     */
    private static final int CALLS_PER_SLOT = 4;

    /** One stream or group may be working on at most this fraction of the byte limit. */
    private static final double WINDOW_SHARE = 0.25;

    /**
     * The fraction of the limit that all streams and batches together may use. The rest is for single grades and
     * groups.
     */
    private static final double QUEUE_SHARE = 0.75;

    private final Vertx vertx;
    private final WeightedSemaphore semaphore;
    private final int maxWindowCalls;

    public Admission(Vertx vertx, Configuration configuration, MeterRegistry meters) {
        AdmissionSettings settings = configuration.admission();
        long slots = configuration.providers().values().stream()
                .mapToLong(provider -> provider.limits().maxConcurrency())
                .sum();
        this.vertx = vertx;
        this.semaphore = new WeightedSemaphore(settings.maxGrades(), settings.maxBytes(), QUEUE_SHARE);
        this.maxWindowCalls = Ints.constrainToRange(Ints.saturatedCast(CALLS_PER_SLOT * slots), 64, 100_000);
        meters.gauge("venire.admitted.grades", semaphore, gauged -> (double) gauged.count());
        meters.gauge("venire.admitted.bytes", semaphore, gauged -> (double) gauged.bytes());
    }

    /** Admits the work now, or throws an {@code OverloadedException}. */
    public WeightedSemaphore.Permit acquireOrThrow(int grades, long bytes) {
        return semaphore.acquireOrThrow(grades, bytes);
    }

    /** Runs jobs in order, each once there is room for it. */
    public <T> Multi<T> queue(Multi<Job<T>> jobs) {
        return runner(semaphore).run(jobs);
    }

    /** Runs jobs that were admitted together, a bounded number at a time. */
    public <T> Multi<T> runAdmitted(Multi<Job<T>> jobs) {
        return runner(null).run(jobs);
    }

    /** How many grades are admitted now. */
    public long count() {
        return semaphore.count();
    }

    public long bytes() {
        return semaphore.bytes();
    }

    public long maxBytes() {
        return semaphore.maxBytes();
    }

    /** The most bytes that the running jobs of one stream or group may hold. */
    public long maxWindowBytes() {
        return (long) (WINDOW_SHARE * (double) maxBytes());
    }

    private BoundedJobRunner runner(@Nullable WeightedSemaphore perJob) {
        Context context = vertx.getOrCreateContext();
        return new BoundedJobRunner(
                maxWindowCalls, maxWindowBytes(), perJob, task -> context.runOnContext(unused -> task.run()));
    }
}
