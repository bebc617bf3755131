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
 * Grades a sequence of items, with a bounded number under way. An item holds its share until its grade has been taken
 * by the subscriber, so a slow reader stops the intake of new items.
 */
public final class BoundedJobRunner {
    private record Admitted<T>(T item, List<WeightedSemaphore.Permit> tickets) {}

    private final WeightedSemaphore window;
    private final int width;
    private final @Nullable WeightedSemaphore admission;
    private final Executor loop;
    private final Set<WeightedSemaphore.Permit> open = ConcurrentHashMap.newKeySet();
    private final AtomicInteger running = new AtomicInteger();
    private final CompletableFuture<Void> settled = new CompletableFuture<>();
    private volatile boolean failing;
    private volatile boolean ended;

    /**
     * Makes a conveyor for one subscription.
     *
     * @param width the judge calls that may be open at once
     * @param admission what each item waits for as well, unless the whole sequence was admitted already
     * @param loop where items start, one task each, so that a run of cached ones cannot hog a thread
     */
    public BoundedJobRunner(int width, long maxBytes, @Nullable WeightedSemaphore admission, Executor loop) {
        this.window = new WeightedSemaphore(width, maxBytes);
        this.width = width;
        this.admission = admission;
        this.loop = loop;
    }

    public <T> Multi<T> run(Multi<Job<T>> jobs) {
        return jobs.onItem()
                .transformToUniAndConcatenate(this::admit)
                .onItem()
                .transformToUni(this::grade)
                .merge(width)
                .map(this::handOver)
                .onTermination()
                .invoke(this::end);
    }

    private <T> Uni<Admitted<Job<T>>> admit(Job<T> job) {
        return hold(window.acquireQueued(Math.max(1, job.calls()), job.bytes()))
                .chain(own -> admission == null
                        ? Uni.createFrom().item(List.of(own))
                        : hold(admission.acquireQueued(1, job.bytes())).map(shared -> List.of(own, shared)))
                .map(tickets -> new Admitted<>(job, tickets))
                .emitOn(loop);
    }

    private Uni<WeightedSemaphore.Permit> hold(WeightedSemaphore.Permit permit) {
        open.add(permit);
        if (ended) {
            permit.close();
        }
        return permit.granted();
    }

    /** A failure starts no more items, and waits for those under way: cancelled, their calls would be paid for twice. */
    private <T> Uni<Admitted<T>> grade(Admitted<Job<T>> started) {
        if (failing) {
            return Uni.createFrom().nothing();
        }
        running.incrementAndGet();
        return started.item()
                .result()
                .onItemOrFailure()
                .call((result, failure) -> finish(failure != null))
                .map(result -> new Admitted<>(result, started.tickets()))
                .emitOn(loop);
    }

    private Uni<Void> finish(boolean failed) {
        if (failed) {
            failing = true;
        }
        if (running.decrementAndGet() == 0 && failing) {
            settled.complete(null);
        }
        return failed
                ? Uni.createFrom().completionStage(settled)
                : Uni.createFrom().voidItem();
    }

    private <T> T handOver(Admitted<T> done) {
        for (WeightedSemaphore.Permit permit : done.tickets()) {
            open.remove(permit);
            permit.close();
        }
        return done.item();
    }

    private void end() {
        ended = true;
        open.forEach(WeightedSemaphore.Permit::close);
    }
}
