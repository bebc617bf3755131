package dev.venire.llm.client;

import dev.venire.support.concurrent.EventLoop;
import io.smallrye.faulttolerance.api.CircuitBreakerState;
import io.smallrye.faulttolerance.api.TypedGuard;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import jakarta.enterprise.util.TypeLiteral;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;

/**
 * One model's circuit breaker, built on SmallRye Fault Tolerance. While it is open, calls send nothing and wait for the
 * next probe call: they continue if the probe succeeds, and fail if it fails. So a model that is down gets almost no
 * traffic, and no grade fails on a model that has recovered.
 *
 * <p>SmallRye's guard does not propagate cancellation, so it is given only each call's result, never the call itself.
 */
final class ModelCircuitBreaker {
    private static final int WINDOW_CALLS = 20;
    /** The ratio is high because retries serve better than a breaker when a provider fails one call in five. */
    private static final double FAILURE_RATIO = 0.9;

    private final TypedGuard<CompletionStage<Void>> guard;
    private final Set<UniEmitter<? super Boolean>> waiters = new LinkedHashSet<>();
    private volatile CircuitBreakerState state = CircuitBreakerState.CLOSED;
    private boolean probing;

    ModelCircuitBreaker(String judge, Duration delay, EventLoop loop, Runnable onStateChange) {
        guard = TypedGuard.create(new TypeLiteral<CompletionStage<Void>>() {})
                .withDescription("judge " + judge)
                .withCircuitBreaker()
                .requestVolumeThreshold(WINDOW_CALLS)
                .failureRatio(FAILURE_RATIO)
                .delay(delay.toMillis(), ChronoUnit.MILLIS)
                .successThreshold(1)
                .onStateChange(next -> loop.execute(() -> {
                    changeTo(next);
                    onStateChange.run();
                }))
                .done()
                .build();
    }

    boolean isClosed() {
        return state == CircuitBreakerState.CLOSED;
    }

    /** Whether the breaker is open, or is half-open with its one probe call already in flight. */
    boolean rejectsCalls() {
        return state == CircuitBreakerState.OPEN || probing;
    }

    /** Emits at the next change of state: true if calls may try again, and false if a probe has failed. */
    Uni<Boolean> awaitStateChange() {
        return Uni.createFrom().emitter(waiter -> {
            waiters.add(waiter);
            waiter.onTermination(() -> waiters.remove(waiter));
        });
    }

    /** Registers an attempt, and returns the callback that must be told whether it ended in an outage. */
    Consumer<Boolean> startAttempt() {
        CompletableFuture<Void> result = new CompletableFuture<>();
        probing = state == CircuitBreakerState.HALF_OPEN;
        guard.get(() -> result);
        return outage -> {
            if (outage) {
                result.completeExceptionally(new IOException("outage"));
            } else {
                result.complete(null);
            }
        };
    }

    private void changeTo(CircuitBreakerState next) {
        state = next;
        probing = false;
        List.copyOf(waiters).forEach(waiter -> waiter.complete(next != CircuitBreakerState.OPEN));
    }
}
