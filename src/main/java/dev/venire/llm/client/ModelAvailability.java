package dev.venire.llm.client;

import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.RetryAction;
import dev.venire.llm.limit.Priority;
import dev.venire.llm.limit.SpendingCap;
import dev.venire.v1.Failure.Kind;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether one model can be called at the moment. It combines the fatal-error latches of the provider and of the
 * model, the model's circuit breaker, and the spending cap.
 */
record ModelAvailability(
        FatalErrorLatch providerLatch, FatalErrorLatch modelLatch, ModelCircuitBreaker breaker, SpendingCap spending) {

    /** The fault that any call would end with now, because a latch is set or the spending cap is reached. */
    Optional<Outcome.Fault> blockingFault() {
        return providerLatch
                .activeFault()
                .or(modelLatch::activeFault)
                .or(() -> spending.reachedMessage().map(message -> Outcome.Fault.of(Kind.SPENDING_CAP, message)));
    }

    boolean isUnavailable() {
        return breaker.rejectsCalls() || blockingFault().isPresent();
    }

    /** Tells the latches of an attempt's outcome, which is null if the attempt was cancelled. */
    void updateLatches(@Nullable Outcome outcome, Priority priority) {
        if (outcome instanceof Outcome.Reply) {
            providerLatch.recordSuccess();
            modelLatch.recordSuccess();
        } else if (outcome instanceof Outcome.Fault fault && fault.retryAction() == RetryAction.GIVE_UP_PROVIDER) {
            providerLatch.recordFailure(fault, priority.gradeNumber());
        } else if (outcome instanceof Outcome.Fault fault && fault.retryAction() == RetryAction.GIVE_UP_MODEL) {
            modelLatch.recordFailure(fault, priority.gradeNumber());
        }
    }
}
