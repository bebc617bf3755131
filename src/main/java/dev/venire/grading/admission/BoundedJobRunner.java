package dev.venire.grading.admission;

import dev.venire.support.concurrent.Detached;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.concurrent.WeightedSemaphore;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/**
 * Runs a sequence of jobs, a bounded number at a time. A job holds its permits until the subscriber has taken its
 * result, so a slow reader stops new jobs from starting.
 */
final class BoundedJobRunner {
    private record Admitted<T>(T item, JobRoom room) {}

    private final WeightedSemaphore window;
    private final int maxCalls;
    private final Supplier<MemoryAccount> accounts;
    private final Executor loop;
    private final Set<JobRoom> openRooms = ConcurrentHashMap.newKeySet();
    private final AtomicInteger running = new AtomicInteger();
    private final CompletableFuture<Void> allFinished = new CompletableFuture<>();
    private volatile boolean failing;
    private volatile boolean ended;

    /**
     * Makes a runner for one subscription.
     *
     * @param maxCalls how many judge calls the running jobs may have open at once
     * @param accounts opens each job's account of the process-wide limit, which it also waits for
     * @param loop where jobs start, each as its own task, so that a long run of cached grades cannot monopolise a
     *     thread
     */
    BoundedJobRunner(int maxCalls, long maxBytes, Supplier<MemoryAccount> accounts, Executor loop) {
        this.window = new WeightedSemaphore(maxCalls, maxBytes);
        this.maxCalls = maxCalls;
        this.accounts = accounts;
        this.loop = loop;
    }

    <T> Multi<T> run(Multi<Job.Source<T>> jobs) {
        return jobs.onItem()
                .transformToUniAndConcatenate(source -> Detached.run(() -> admit(source)))
                .onItem()
                .transformToUni(this::start)
                .merge(maxCalls)
                .map(this::release)
                .onTermination()
                .invoke(this::end);
    }

    /** Whether the next job waits for the bytes that running jobs hold, and not for a subscriber that reads slowly. */
    boolean waitsForMemory() {
        return window.hasWaiters() && 2 * window.bytes() > window.maxBytes() && 2 * running.get() >= openRooms.size();
    }

    private <T> Uni<Admitted<Job<T>>> admit(Job.Source<T> source) {
        JobRoom room = new JobRoom(window.newAccount(Long.MAX_VALUE), accounts.get(), loop);
        openRooms.add(room);
        if (ended) {
            room.close();
        }
        return source.prepare(room)
                .call(job -> room.reserve(Math.max(1, job.calls()), 1, job.bytes()))
                .map(job -> new Admitted<>(job, room))
                .emitOn(loop);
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
                .map(result -> new Admitted<>(result, started.room()))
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
        openRooms.remove(done.room());
        done.room().close();
        return done.item();
    }

    private void end() {
        ended = true;
        openRooms.forEach(JobRoom::close);
    }
}
