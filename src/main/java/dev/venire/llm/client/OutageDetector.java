package dev.venire.llm.client;

import dev.venire.llm.adaptive.HangDetector;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.RetryAction;
import dev.venire.llm.client.InFlightAttempts.Attempt;
import dev.venire.llm.client.ModelCircuitBreaker.Evidence;
import dev.venire.llm.client.ModelCircuitBreaker.Ticket;
import dev.venire.v1.Failure.Kind;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Tells a model that is down from one that is only busy, or that has lost one of its servers, for the sake of its
 * {@link ModelCircuitBreaker}. It is used only on the provider's event loop.
 */
final class OutageDetector {

    private final InFlightAttempts inFlight;
    private final HangDetector hangs;

    OutageDetector(InFlightAttempts inFlight, Duration timeout) {
        this.inFlight = inFlight;
        this.hangs = new HangDetector(timeout.toNanos(), System.nanoTime());
    }

    /**
     * What a finished attempt shows.
     *
     * @param outcome null if the attempt was cancelled
     * @param previous the same call's attempt before this one, if it had one
     */
    Evidence weigh(Attempt attempt, @Nullable Outcome outcome, @Nullable Attempt previous, Ticket ticket, long now) {
        if (outcome == null) {
            // A cancelled probe must not fail the calls that wait for it, which may have more time.
            return (hangs.onCancelled(attempt.sentAt(), now) && !ticket.isProbe()) ? Evidence.DOWN : Evidence.NONE;
        }
        if (!(outcome instanceof Outcome.Fault fault) || fault.retryAction() != RetryAction.RETRY) {
            hangs.onAnswer(now);
            return Evidence.WORKING;
        } else if (attempt.isServerReplaced()) {
            return Evidence.NONE;
        } else if (fault.kind() == Kind.TIMEOUT && ticket.isProbe() && !ticket.isAlone()) {
            // It shared the server with calls from before the breaker opened, which may have been too many.
            return Evidence.NONE;
        }
        return (fault.throttle() != null && !ticket.isProbe() && mayBeBusy(previous)) ? Evidence.NONE : Evidence.DOWN;
    }

    /** A full server may be full of our calls, unless it has none, or answers only other models meanwhile. */
    private boolean mayBeBusy(@Nullable Attempt previous) {
        return inFlight.count() > 0
                && (previous == null
                        || hangs.hasAnsweredSince(previous.sentAt())
                        || !inFlight.hasReplySince(previous.sentAt()));
    }
}
