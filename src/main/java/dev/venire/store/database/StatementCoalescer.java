package dev.venire.store.database;

import io.smallrye.mutiny.Uni;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Serves many callers with one statement. An item goes at once if a lane is free, and otherwise with all the others that
 * gather meanwhile. So an idle server adds no delay, and a busy one makes few commits.
 */
public final class StatementCoalescer<I, O> {
    private static final int LANES = 2;
    private static final int MAX_ITEMS = 500;
    private static final long MAX_BYTES = 4 << 20;
    private static final int BYTES_PER_ITEM = 500;

    private record Waiter<I, O>(I item, long bytes, CompletableFuture<O> result) {}

    private final long mostBytesWaiting = Runtime.getRuntime().maxMemory() / 4;
    private final Function<List<I>, Uni<List<O>>> statement;
    private final Queue<Waiter<I, O>> queue = new ArrayDeque<>();
    private long bytesWaiting;
    private int busyLanes;

    /** The statement gives one result for each item, in the same order. */
    public StatementCoalescer(Function<List<I>, Uni<List<O>>> statement) {
        this.statement = statement;
    }

    public Uni<O> submit(I item, long bytes) {
        return Uni.createFrom().deferred(() -> {
            Waiter<I, O> waiter = new Waiter<>(item, BYTES_PER_ITEM + bytes, new CompletableFuture<>());
            if (enqueue(waiter)) {
                send();
            }
            return Database.await(waiter.result());
        });
    }

    public synchronized boolean isIdle() {
        return busyLanes == 0;
    }

    /** Returns whether a lane was free, and is now the caller's to run. */
    private synchronized boolean enqueue(Waiter<I, O> waiter) {
        if (bytesWaiting > mostBytesWaiting) {
            throw Database.unavailable();
        }
        queue.add(waiter);
        bytesWaiting += waiter.bytes();
        boolean free = busyLanes < LANES;
        busyLanes += free ? 1 : 0;
        return free;
    }

    /** Frees the lane when there is nothing to take. */
    private synchronized List<Waiter<I, O>> take(int mostItems, long mostBytes) {
        List<Waiter<I, O>> group = new ArrayList<>();
        long bytes = 0;
        while (!queue.isEmpty() && group.size() < mostItems && bytes < mostBytes) {
            bytes += queue.element().bytes();
            group.add(queue.remove());
        }
        bytesWaiting -= bytes;
        busyLanes -= group.isEmpty() ? 1 : 0;
        return group;
    }

    private void send() {
        List<Waiter<I, O>> group = take(MAX_ITEMS, MAX_BYTES);
        if (!group.isEmpty()) {
            Uni.createFrom()
                    .deferred(() ->
                            statement.apply(group.stream().map(Waiter::item).toList()))
                    .subscribe()
                    .with(results -> answer(group, results), failure -> fail(group, failure));
        }
    }

    private void answer(List<Waiter<I, O>> group, List<O> results) {
        for (int i = 0; i < group.size(); i++) {
            group.get(i).result().complete(results.get(i));
        }
        send();
    }

    /** Those in line fail too. Behind a database that hangs, they would wait out one timeout after another. */
    private void fail(List<Waiter<I, O>> first, Throwable failure) {
        for (List<Waiter<I, O>> group = first; !group.isEmpty(); group = take(Integer.MAX_VALUE, Long.MAX_VALUE)) {
            group.forEach(waiter -> waiter.result().completeExceptionally(failure));
        }
    }
}
