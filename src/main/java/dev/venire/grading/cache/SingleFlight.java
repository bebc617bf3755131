package dev.venire.grading.cache;

import static java.util.Objects.requireNonNull;

import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Runs identical work once for all who want it at the same time, and cancels it when the last of them has left. */
final class SingleFlight<K, V> {
    private final ConcurrentMap<K, Flight> inFlight = new ConcurrentHashMap<>();
    private final UnaryOperator<V> asShared;

    /** Whoever started the work gets its result as it is, and the others get it through {@code asShared}. */
    SingleFlight(UnaryOperator<V> asShared) {
        this.asShared = asShared;
    }

    Uni<V> join(K key, Supplier<Uni<V>> work) {
        return Uni.createFrom().deferred(() -> {
            Flight fresh = new Flight(key);
            Flight flight =
                    inFlight.compute(key, (same, current) -> current != null && current.board() ? current : fresh);
            if (flight == fresh) {
                fresh.start(work);
            }
            // A copy, because Mutiny cancels the future of a subscriber that leaves.
            Uni<V> result = Uni.createFrom()
                    .completionStage(flight == fresh ? flight.result.copy() : flight.result.thenApply(asShared));
            return result.onCancellation().invoke(flight::leave);
        });
    }

    private final class Flight {
        private final K key;
        private final CompletableFuture<V> result = new CompletableFuture<>();
        /** Once this is 0 it stays 0: a flight that is being cancelled takes nobody on. */
        private final AtomicInteger waiters = new AtomicInteger(1);

        private volatile @Nullable Cancellable running;

        Flight(K key) {
            this.key = key;
        }

        boolean board() {
            return waiters.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
        }

        void start(Supplier<Uni<V>> work) {
            running = Uni.createFrom()
                    .deferred(work::get)
                    .onTermination()
                    .invoke(() -> inFlight.remove(key, this))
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
