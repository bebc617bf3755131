package dev.venire.grading.cache;

import static java.util.Objects.requireNonNull;

import dev.venire.support.concurrent.Finally;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Coalesces concurrent requests: callers that ask for the same key at the same time share one run of the work. The work
 * is cancelled only when all of them have cancelled.
 */
public final class SingleFlight<K, V> {
    private final ConcurrentMap<K, SharedCall> inFlight = new ConcurrentHashMap<>();
    private final UnaryOperator<V> mapForJoiners;

    /** The caller that starts the work gets its result unchanged, and later callers get it through this function. */
    public SingleFlight(UnaryOperator<V> mapForJoiners) {
        this.mapForJoiners = mapForJoiners;
    }

    public Uni<V> join(K key, Supplier<Uni<V>> work) {
        return Uni.createFrom().deferred(() -> {
            SharedCall newCall = new SharedCall(key);
            SharedCall call = inFlight.compute(
                    key, (unused, current) -> current != null && current.tryJoin() ? current : newCall);
            if (call == newCall) {
                newCall.start(work);
            }
            // Each caller gets a copy of the future, because Mutiny cancels the future when its subscriber cancels.
            Uni<V> result = Uni.createFrom()
                    .completionStage(call == newCall ? call.result.copy() : call.result.thenApply(mapForJoiners));
            return result.onCancellation().invoke(call::leave);
        });
    }

    private final class SharedCall {
        private final K key;
        private final CompletableFuture<V> result = new CompletableFuture<>();
        /**
         * The number of callers waiting. Once it is 0 it stays 0, so that nobody joins a call that is being cancelled.
         */
        private final AtomicInteger waiters = new AtomicInteger(1);

        private volatile @Nullable Cancellable running;

        SharedCall(K key) {
            this.key = key;
        }

        boolean tryJoin() {
            return waiters.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
        }

        void start(Supplier<Uni<V>> work) {
            running = Finally.run(work, () -> inFlight.remove(key, this))
                    .subscribe()
                    .with(result::complete, result::completeExceptionally);
        }

        void leave() {
            if (waiters.decrementAndGet() == 0) {
                requireNonNull(running).cancel();
            }
        }
    }
}
