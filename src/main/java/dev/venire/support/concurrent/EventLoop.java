package dev.venire.support.concurrent;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One Vert.x event loop that owns some state, such as a provider's queue, limits and connections. The state needs no
 * locks, because only this loop's thread touches it.
 */
public final class EventLoop {
    private final Vertx vertx;
    private final Context context;

    public EventLoop(Vertx vertx) {
        this.vertx = vertx;
        this.context = newContext(vertx);
    }

    /**
     * Creates an event-loop context that nothing else uses. {@link Vertx#getOrCreateContext} creates one only for a
     * thread that has none, so it is called on a short-lived thread. That blocks briefly: call this at start-up.
     */
    public static Context newContext(Vertx vertx) {
        return CompletableFuture.supplyAsync(vertx::getOrCreateContext, task -> new Thread(task).start())
                .join();
    }

    public void execute(Runnable task) {
        context.runOnContext(unused -> task.run());
    }

    /** Starts the work on this loop, and cancels it there too, so that the two cannot race. */
    public <T> Uni<T> runOnLoop(Supplier<Uni<T>> work) {
        return Uni.createFrom().deferred(() -> {
            ConfinedWork confined = new ConfinedWork();
            return Uni.createFrom()
                    .<T>emitter(caller -> execute(() -> confined.start(work, caller)))
                    .onCancellation()
                    .invoke(() -> execute(confined::cancel));
        });
    }

    /** Runs the task after a delay, unless the result is cancelled first. It must be called on this loop. */
    public Cancellable schedule(long nanos, Runnable task) {
        long timer = vertx.setTimer(Math.max(1, (nanos + 999_999) / 1_000_000), unused -> task.run());
        return () -> vertx.cancelTimer(timer);
    }

    /** Completes after the duration. It must be subscribed to on this loop. */
    public Uni<Void> sleep(Duration duration) {
        return Uni.createFrom()
                .emitter(sleeper ->
                        sleeper.onTermination(schedule(duration.toNanos(), () -> sleeper.complete(null))::cancel));
    }

    private static final class ConfinedWork {
        private @Nullable Cancellable running;
        private boolean cancelled;

        <T> void start(Supplier<Uni<T>> work, UniEmitter<? super T> caller) {
            if (!cancelled) {
                running = Uni.createFrom().deferred(work::get).subscribe().with(caller::complete, caller::fail);
            }
        }

        void cancel() {
            cancelled = true;
            if (running != null) {
                running.cancel();
            }
        }
    }
}
