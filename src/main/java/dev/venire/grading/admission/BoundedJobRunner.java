package dev.venire.grading.admission;

import dev.venire.support.concurrent.WeightedSemaphore;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Runs a sequence of jobs, a bounded number at a time. A job holds its permits until the subscriber has taken its
 * result, so a slow reader stops new jobs from starting.
 */
final class BoundedJobRunner {
    private record Admitted<T>(T item, List<WeightedSemaphore.Permit> permits) {}

    private final WeightedSemaphore window;
    private final int maxCalls;
    private final @Nullable WeightedSemaphore admission;
    private final Executor loop;
    private final Set<WeightedSemaphore.Permit> openPermits = ConcurrentHashMap.newKeySet();
    private final AtomicInteger running = new AtomicInteger();
    private final CompletableFuture<Void> allFinished = new CompletableFuture<>();
    private volatile boolean failing;
    private volatile boolean ended;

    /**
     * Makes a runner for one subscription.
     *
     * @param maxCalls how many judge calls the running jobs may have open at once
     * @param admission the process-wide limit that each job also waits for, or null if the jobs were admitted together
     * @param loop where jobs start, each as its own task, so that a long run of cached grades cannot monopolise a
     *     thread
     */
    BoundedJobRunner(int maxCalls, long maxBytes, @Nullable WeightedSemaphore admission, Executor loop) {
        this.window = new WeightedSemaphore(maxCalls, maxBytes);
        this.maxCalls = maxCalls;
        this.admission = admission;
        this.loop = loop;
    }

    <T> Multi<T> run(Multi<Job<T>> jobs) {
        return jobs.onItem()
                .transformToUniAndConcatenate(this::admit)
                .onItem()
                .transformToUni(this::start)
                .merge(maxCalls)
                .map(this::release)
                .onTermination()
                .invoke(this::end);
    }

    private <T> Uni<Admitted<Job<T>>> admit(Job<T> job) {
        return track(window.acquireQueued(Math.max(1, job.calls()), job.bytes()))
                .chain(inWindow -> admission == null
                        ? Uni.createFrom().item(List.of(inWindow))
                        : track(admission.acquireQueued(1, job.bytes())).map(admitted -> List.of(inWindow, admitted)))
                .map(permits -> new Admitted<>(job, permits))
                .emitOn(loop);
    }

    private Uni<WeightedSemaphore.Permit> track(WeightedSemaphore.Permit permit) {
        openPermits.add(permit);
        if (ended) {
            permit.close();
        }
        return permit.granted();
    }

    /**
     * After a failure no more jobs start, but running jobs finish first: if they were cancelled, a retry would pay for
     * their calls again.
     */
    private <T> Uni<Admitted<T>> start(Admitted<Job<T>> started) {
        if (failing) {
            return Uni.createFrom().nothing();
        }
        running.incrementAndGet();
        return started.item()
                .result()
                .onItemOrFailure()
                .call((result, failure) -> finish(failure != null))
                .map(result -> new Admitted<>(result, started.permits()))
                .emitOn(loop);
    }

    private Uni<Void> finish(boolean failed) {
        if (failed) {
            failing = true;
        }
        if (running.decrementAndGet() == 0 && failing) {
            allFinished.complete(null);
        }
        return failed
                ? Uni.createFrom().completionStage(allFinished)
                : Uni.createFrom().voidItem();
    }

    private <T> T release(Admitted<T> done) {
        for (WeightedSemaphore.Permit permit : done.permits()) {
            openPermits.remove(permit);
            permit.close();
        }
        return done.item();
    }

    private void end() {
        ended = true;
        openPermits.forEach(WeightedSemaphore.Permit::close);
    }
}
