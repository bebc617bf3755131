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
 * One model's circuit breaker. While it is open, calls send nothing and wait for the next probe: they go on if it
 * succeeds, and fail if it fails. So a dead model is left alone, and one that has recovered costs no grade.
 *
 * <p>SmallRye's guard does not pass cancellation on, so it is given each call's result and never the call itself.
 */
final class ModelCircuitBreaker {
    private static final int WINDOW = 20;
    /** High, because a provider that fails one call in five is better served by retries. */
    private static final double FAILURE_RATIO = 0.9;

    private final TypedGuard<CompletionStage<Void>> guard;
    private final Set<UniEmitter<? super Boolean>> waiting = new LinkedHashSet<>();
    private volatile CircuitBreakerState state = CircuitBreakerState.CLOSED;
    private boolean probing;

    ModelCircuitBreaker(String judge, Duration delay, EventLoop loop, Runnable wake) {
        guard = TypedGuard.create(new TypeLiteral<CompletionStage<Void>>() {})
                .withDescription("judge " + judge)
                .withCircuitBreaker()
                .requestVolumeThreshold(WINDOW)
                .failureRatio(FAILURE_RATIO)
                .delay(delay.toMillis(), ChronoUnit.MILLIS)
                .successThreshold(1)
                .onStateChange(next -> loop.execute(() -> {
                    changeTo(next);
                    wake.run();
                }))
                .done()
                .build();
    }

    boolean isClosed() {
        return state == CircuitBreakerState.CLOSED;
    }

    /** Whether a call would be turned away now. */
    boolean isShut() {
        return state == CircuitBreakerState.OPEN || probing;
    }

    /** Waits for a change: true when it is worth trying again, and false when a probe has failed. */
    Uni<Boolean> news() {
        return Uni.createFrom().emitter(waiter -> {
            waiting.add(waiter);
            waiter.onTermination(() -> waiting.remove(waiter));
        });
    }

    /** Registers an attempt, and returns what is to be told whether it met an outage. */
    Consumer<Boolean> attempt() {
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
        List.copyOf(waiting).forEach(waiter -> waiter.complete(next != CircuitBreakerState.OPEN));
    }
}
