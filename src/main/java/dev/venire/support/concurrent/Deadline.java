package dev.venire.support.concurrent;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.Vertx;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A time limit that several pieces of work share. When it passes, each is cancelled and yields a fallback. */
public final class Deadline implements AutoCloseable {
    public static final Deadline NONE = new Deadline(null);

    private final @Nullable CompletableFuture<Boolean> passed;
    private Runnable stopTimer = () -> {};

    private Deadline(@Nullable CompletableFuture<Boolean> passed) {
        this.passed = passed;
    }

    /** Starts the timer. The time is a {@link System#nanoTime()} value, and an empty one means no deadline. */
    public static Deadline at(Vertx vertx, OptionalLong nanoTime) {
        if (nanoTime.isEmpty()) {
            return NONE;
        }
        CompletableFuture<Boolean> passed = new CompletableFuture<>();
        Deadline deadline = new Deadline(passed);
        long millisLeft = (nanoTime.getAsLong() - System.nanoTime()) / 1_000_000;
        if (millisLeft < 1) {
            passed.complete(true);
        } else {
            long timer = vertx.setTimer(millisLeft, unused -> passed.complete(true));
            deadline.stopTimer = () -> vertx.cancelTimer(timer);
        }
        return deadline;
    }

    /** Runs the work, or yields the fallback at the deadline. If that has already passed, the work is not started. */
    public <T> Uni<T> runOrElse(Supplier<Uni<T>> work, Supplier<T> fallback) {
        if (passed == null) {
            return work.get();
        }
        if (passed.isDone()) {
            return Uni.createFrom().item(fallback.get());
        }
        return Uni.createFrom().deferred(() -> {
            CompletableFuture<T> result = passed.thenApply(unused -> fallback.get());
            Cancellable running = work.get().subscribe().with(result::complete, result::completeExceptionally);
            return Finally.run(() -> Uni.createFrom().completionStage(result), running::cancel);
        });
    }

    @Override
    public void close() {
        stopTimer.run();
    }
}
