package dev.venire.grading.admission;

import com.google.common.primitives.Ints;
import dev.venire.config.Configuration;
import dev.venire.config.server.AdmissionSettings;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.concurrent.WeightedSemaphore;
import dev.venire.support.memory.HeapShares;
import io.micrometer.core.instrument.MeterRegistry;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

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
    private final Set<BoundedJobRunner> queues = ConcurrentHashMap.newKeySet();
    private volatile long refusedWorkReturnsAt = System.nanoTime();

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

    /** Opens the account of one call. An operator who has set a higher limit than the heap suggests is believed. */
    public MemoryAccount newAccount() {
        return semaphore.newAccount(Math.max(HeapShares.oneRequest(), maxBytes()));
    }

    /** Runs jobs in order, each once there is room for it. */
    public <T> Multi<T> queue(Multi<Job.Source<T>> jobs) {
        BoundedJobRunner runner = runner(this::newAccount);
        return runner.run(jobs)
                .onSubscription()
                .invoke(() -> queues.add(runner))
                .onTermination()
                .invoke(() -> queues.remove(runner));
    }

    /** Runs jobs that were admitted together, a bounded number at a time. */
    public <T> Multi<T> runAdmitted(Multi<Job<T>> jobs) {
        WeightedSemaphore unlimited = new WeightedSemaphore(Long.MAX_VALUE, Long.MAX_VALUE / 2);
        return runner(() -> unlimited.newAccount(Long.MAX_VALUE))
                .run(jobs.map(job -> room -> Uni.createFrom().item(job)));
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

    public double fractionUsed() {
        return semaphore.fractionUsed();
    }

    /** Notes that a call was refused for want of room. It counts as waiting until its client is due to try again. */
    public void recordRefusal() {
        refusedWorkReturnsAt = System.nanoTime() + OverloadedException.RETRY_AFTER.toNanos();
    }

    /** Whether work is waiting for room: in a client that was refused, in a stream or in a batch. */
    public boolean turnsWorkAway() {
        return refusedWorkReturnsAt - System.nanoTime() > 0
                || semaphore.hasWaiters()
                || queues.stream().anyMatch(BoundedJobRunner::waitsForMemory);
    }

    /** The most bytes that the running jobs of one stream or group may hold. */
    public long maxWindowBytes() {
        return (long) (WINDOW_SHARE * (double) maxBytes());
    }

    private BoundedJobRunner runner(Supplier<MemoryAccount> accounts) {
        Context context = vertx.getOrCreateContext();
        return new BoundedJobRunner(
                maxWindowCalls, maxWindowBytes(), accounts, task -> context.runOnContext(unused -> task.run()));
    }
}
