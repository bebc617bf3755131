package dev.venire.llm.client;

import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.RetryAction;
import dev.venire.llm.limit.Priority;
import dev.venire.llm.limit.SpendingCap;
import dev.venire.v1.Failure.Kind;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Whether one model is worth calling just now: its provider's lockout, its own, its breaker, and the money left. */
record ModelAvailability(
        FatalErrorLatch ofProvider, FatalErrorLatch ofModel, ModelCircuitBreaker breaker, SpendingCap spending) {
    /** The fault that a call would certainly meet. */
    Optional<Outcome.Fault> obstacle() {
        return ofProvider
                .cause()
                .or(ofModel::cause)
                .or(() -> spending.reached().map(why -> Outcome.Fault.of(Kind.SPENDING_CAP, why)));
    }

    boolean vetoes() {
        return breaker.isShut() || obstacle().isPresent();
    }

    /** Registers an attempt, and returns what is to be told its outcome, which is null if it was cancelled. */
    Consumer<@Nullable Outcome> attempt(Priority priority) {
        Consumer<Boolean> outage = breaker.attempt();
        return outcome -> {
            outage.accept(outcome instanceof Outcome.Fault fault && fault.remedy() == RetryAction.RETRY);
            if (outcome instanceof Outcome.Reply) {
                ofProvider.succeeded();
                ofModel.succeeded();
            } else if (outcome instanceof Outcome.Fault fault && fault.remedy() == RetryAction.GIVE_UP_PROVIDER) {
                ofProvider.failed(fault, priority.grade());
            } else if (outcome instanceof Outcome.Fault fault && fault.remedy() == RetryAction.GIVE_UP_MODEL) {
                ofModel.failed(fault, priority.grade());
            }
        };
    }
}
