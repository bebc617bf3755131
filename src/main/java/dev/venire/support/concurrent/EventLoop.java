package dev.venire.support.concurrent;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.impl.VertxInternal;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The one thread on which some state is touched, such as a provider's queue, limits and connections. */
public final class EventLoop {
    private final Vertx vertx;
    private final Context context;

    public EventLoop(Vertx vertx) {
        this.vertx = vertx;
        this.context = ((VertxInternal) vertx).createEventLoopContext();
    }

    public void execute(Runnable task) {
        context.runOnContext(unused -> task.run());
    }

    /** Starts the work on this loop, and cancels it there too, so that the two cannot race. */
    public <T> Uni<T> confine(Supplier<Uni<T>> work) {
        return Uni.createFrom().deferred(() -> {
            Confined confined = new Confined();
            return Uni.createFrom()
                    .<T>emitter(caller -> execute(() -> confined.start(work, caller)))
                    .onCancellation()
                    .invoke(() -> execute(confined::cancel));
        });
    }

    /** To be called on this loop. Returns what cancels the timer. */
    public Cancellable schedule(long nanos, Runnable task) {
        long timer = vertx.setTimer(Math.max(1, (nanos + 999_999) / 1_000_000), unused -> task.run());
        return () -> vertx.cancelTimer(timer);
    }

    /** To be subscribed to on this loop. */
    public Uni<Void> sleep(Duration duration) {
        return Uni.createFrom()
                .emitter(sleeper ->
                        sleeper.onTermination(schedule(duration.toNanos(), () -> sleeper.complete(null))::cancel));
    }

    private static final class Confined {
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
