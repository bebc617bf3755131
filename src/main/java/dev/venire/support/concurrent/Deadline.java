package dev.venire.support.concurrent;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.Vertx;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A moment at which all the work under it is cancelled, and a stand-in result is given in its place. */
public final class Deadline implements AutoCloseable {
    public static final Deadline NONE = new Deadline(null);

    private final @Nullable CompletableFuture<Boolean> passed;
    private Runnable stopTimer = () -> {};

    private Deadline(@Nullable CompletableFuture<Boolean> passed) {
        this.passed = passed;
    }

    /** The moment is on {@link System#nanoTime()}'s scale. */
    public static Deadline at(Vertx vertx, OptionalLong moment) {
        if (moment.isEmpty()) {
            return NONE;
        }
        CompletableFuture<Boolean> passed = new CompletableFuture<>();
        Deadline deadline = new Deadline(passed);
        long millisLeft = (moment.getAsLong() - System.nanoTime()) / 1_000_000;
        if (millisLeft < 1) {
            passed.complete(true);
        } else {
            long timer = vertx.setTimer(millisLeft, unused -> passed.complete(true));
            deadline.stopTimer = () -> vertx.cancelTimer(timer);
        }
        return deadline;
    }

    /** Once the deadline has passed, the work is not even started. */
    public <T> Uni<T> limit(Supplier<Uni<T>> work, Supplier<T> instead) {
        if (passed == null) {
            return work.get();
        }
        if (passed.isDone()) {
            return Uni.createFrom().item(instead.get());
        }
        return Uni.createFrom().deferred(() -> {
            CompletableFuture<T> result = passed.thenApply(unused -> instead.get());
            Cancellable running = work.get().subscribe().with(result::complete, result::completeExceptionally);
            return Uni.createFrom().completionStage(result).onTermination().invoke(running::cancel);
        });
    }

    @Override
    public void close() {
        stopTimer.run();
    }
}
