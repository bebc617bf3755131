package dev.venire.support.concurrent;

import io.smallrye.mutiny.Uni;
import io.vertx.core.Vertx;

/** Moves CPU-heavy work off the event loop. */
public final class WorkerThreads {
    private WorkerThreads() {}

    /**
     * Subscribes to the work on a worker thread. Mutiny's {@code runSubscriptionOn} does not serve: inside a chain, it
     * loses a cancellation that arrives before the worker starts.
     */
    public static <T> Uni<T> start(Vertx vertx, Uni<T> work) {
        return Uni.createFrom()
                .emitter(emitter -> vertx.executeBlocking(
                        () -> emitter.onTermination(work.subscribe().with(emitter::complete, emitter::fail)::cancel),
                        false));
    }
}
