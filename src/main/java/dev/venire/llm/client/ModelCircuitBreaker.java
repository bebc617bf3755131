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

/**
 * One model's circuit breaker, built on SmallRye Fault Tolerance. While it is open, calls send nothing and wait for the
 * next probe call: they continue if the probe succeeds, and fail if it fails. So a model that is down gets almost no
 * traffic, and no grade fails on a model that has recovered.
 *
 * <p>SmallRye's guard does not propagate cancellation, and counts every call as a success or a failure. So it is given
 * only the results of calls that have ended, and only those that show something.
 */
final class ModelCircuitBreaker {

    /** What an attempt shows about whether the model works. */
    enum Evidence {
        WORKING,
        DOWN,
        NONE
    }

    /**
     * An attempt that the breaker has let through.
     *
     * @param isProbe whether it decides if the breaker closes
     * @param isAlone whether the model had no other attempt in flight when it began
     */
    record Ticket(int stateChanges, boolean isProbe, boolean isAlone) {}

    private static final int WINDOW_CALLS = 20;

    /** The ratio is high because retries serve better than a breaker when a provider fails one call in five. */
    private static final double FAILURE_RATIO = 0.9;

    private final TypedGuard<CompletionStage<Void>> guard;
    private final Runnable onOpen;
    private final Runnable onChange;
    private final Set<UniEmitter<? super Boolean>> waiters = new LinkedHashSet<>();
    private volatile CircuitBreakerState state = CircuitBreakerState.CLOSED;
    private int stateChanges;
    private int inFlight;
    private boolean probing;

    ModelCircuitBreaker(String judge, Duration delay, EventLoop loop, Runnable onOpen, Runnable onChange) {
        this.onOpen = onOpen;
        this.onChange = onChange;
        this.guard = TypedGuard.create(new TypeLiteral<CompletionStage<Void>>() {})
                .withDescription("judge " + judge)
                .withCircuitBreaker()
                .requestVolumeThreshold(WINDOW_CALLS)
                .failureRatio(FAILURE_RATIO)
                .delay(delay.toMillis(), ChronoUnit.MILLIS)
                .successThreshold(1)
                .onStateChange(next -> loop.execute(() -> changeTo(next)))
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

    /** Emits at the next change: true if calls may try again, and false if a probe has failed. */
    Uni<Boolean> awaitStateChange() {
        return Uni.createFrom().emitter(waiter -> {
            waiters.add(waiter);
            waiter.onTermination(() -> waiters.remove(waiter));
        });
    }

    /** Registers an attempt, which must be finished exactly once. */
    Ticket startAttempt() {
        probing = state == CircuitBreakerState.HALF_OPEN;
        return new Ticket(stateChanges, probing, inFlight++ == 0);
    }

    /** An attempt from before the last change of state is ignored. A probe that shows nothing is repeated. */
    void finishAttempt(Ticket ticket, Evidence evidence) {
        inFlight--;
        if (ticket.stateChanges() != stateChanges) {
            return;
        }
        if (evidence == Evidence.NONE && ticket.isProbe()) {
            changeTo(state);
        } else if (evidence != Evidence.NONE) {
            guard.get(() -> evidence == Evidence.WORKING
                    ? CompletableFuture.completedFuture(null)
                    : CompletableFuture.failedFuture(new IOException("outage")));
        }
    }

    private void changeTo(CircuitBreakerState next) {
        if (isClosed() && next == CircuitBreakerState.OPEN) {
            onOpen.run();
        }
        state = next;
        stateChanges++;
        probing = false;
        List.copyOf(waiters).forEach(waiter -> waiter.complete(next != CircuitBreakerState.OPEN));
        onChange.run();
    }
}
