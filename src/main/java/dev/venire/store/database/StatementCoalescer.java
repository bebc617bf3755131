package dev.venire.store.database;

import dev.venire.support.input.RefusedException;
import io.smallrye.mutiny.Uni;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Serves many callers with one statement, like a group commit. An item is sent at once if fewer than two statements are
 * running, and otherwise together with all the items that arrive meanwhile. So an idle server adds no delay, and a busy
 * one makes few commits.
 */
public final class StatementCoalescer<I, O> {
    private static final int MAX_CONCURRENT_STATEMENTS = 2;
    private static final int MAX_ITEMS = 500;
    private static final long MAX_BYTES = 4 << 20;
    private static final int BYTES_PER_ITEM = 500;

    private record Waiter<I, O>(I item, long bytes, CompletableFuture<O> result) {}

    private final long maxBytesWaiting = Runtime.getRuntime().maxMemory() / 4;
    private final Function<List<I>, Uni<List<O>>> statement;
    private final Queue<Waiter<I, O>> queue = new ArrayDeque<>();
    private long bytesWaiting;
    private int running;

    /** The statement must return one result for each item, in the same order, and be safe to repeat after failing. */
    public StatementCoalescer(Function<List<I>, Uni<List<O>>> statement) {
        this.statement = statement;
    }

    public Uni<O> submit(I item, long bytes) {
        return Uni.createFrom().deferred(() -> {
            Waiter<I, O> waiter = new Waiter<>(item, BYTES_PER_ITEM + bytes, new CompletableFuture<>());
            if (enqueue(waiter)) {
                send();
            }
            return Database.await(waiter.result()).onCancellation().invoke(() -> dropIfLarge(waiter));
        });
    }

    public synchronized boolean isIdle() {
        return running == 0;
    }

    /** Queues the item, and returns whether the caller is to start a statement. */
    private synchronized boolean enqueue(Waiter<I, O> waiter) {
        if (bytesWaiting > maxBytesWaiting) {
            throw Database.unavailable();
        }
        queue.add(waiter);
        bytesWaiting += waiter.bytes();
        boolean free = running < MAX_CONCURRENT_STATEMENTS;
        running += free ? 1 : 0;
        return free;
    }

    /** A caller that has left no longer has memory reserved for its item. A small item is still worth sending. */
    private synchronized void dropIfLarge(Waiter<I, O> waiter) {
        if (waiter.bytes() > MAX_BYTES && queue.remove(waiter)) {
            bytesWaiting -= waiter.bytes();
        }
    }

    /** Takes the items for the next statement. If there are none, the caller stops counting as running. */
    private synchronized List<Waiter<I, O>> take(int maxItems, long maxBytes) {
        List<Waiter<I, O>> group = new ArrayList<>();
        long bytes = 0;
        while (!queue.isEmpty() && group.size() < maxItems && bytes < maxBytes) {
            bytes += queue.element().bytes();
            group.add(queue.remove());
        }
        bytesWaiting -= bytes;
        running -= group.isEmpty() ? 1 : 0;
        return group;
    }

    private void send() {
        List<Waiter<I, O>> group = take(MAX_ITEMS, MAX_BYTES);
        if (!group.isEmpty()) {
            serve(group).subscribe().with(served -> send(), outage -> failAll(group, outage));
        }
    }

    /** Completes every waiter of the group, unless the database is unavailable. */
    private Uni<Void> serve(List<Waiter<I, O>> group) {
        return Uni.createFrom()
                .deferred(() -> statement.apply(group.stream().map(Waiter::item).toList()))
                .invoke(results -> complete(group, results))
                .replaceWithVoid()
                .onFailure(failure -> !RefusedException.isUnavailable(failure))
                .recoverWithUni(error -> isolate(group, error));
    }

    /** If one item may be the cause of the error, each half is sent again, so that only that item fails. */
    private Uni<Void> isolate(List<Waiter<I, O>> group, Throwable error) {
        if (group.size() == 1 || error instanceof SetUpFaultException) {
            group.forEach(waiter -> waiter.result().completeExceptionally(error));
            return Uni.createFrom().voidItem();
        }
        int half = group.size() / 2;
        return serve(group.subList(0, half)).chain(() -> serve(group.subList(half, group.size())));
    }

    private void complete(List<Waiter<I, O>> group, List<O> results) {
        for (int i = 0; i < group.size(); i++) {
            group.get(i).result().complete(results.get(i));
        }
    }

    /**
     * Fails the queued items too. Behind a database that hangs, they would otherwise wait through one timeout after
     * another.
     */
    private void failAll(List<Waiter<I, O>> first, Throwable outage) {
        for (List<Waiter<I, O>> group = first; !group.isEmpty(); group = take(Integer.MAX_VALUE, Long.MAX_VALUE)) {
            group.forEach(waiter -> waiter.result().completeExceptionally(outage));
        }
    }
}
