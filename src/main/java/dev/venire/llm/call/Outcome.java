package dev.venire.llm.call;

import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.time.Duration;

/** How a call ended. */
public sealed interface Outcome {
    /** The tokens and cost of this attempt. */
    Usage usage();

    /**
     * The model answered.
     *
     * @param text the answer without its reasoning, possibly empty
     * @param cutOff whether it ran into the output cap
     */
    record Reply(String text, boolean cutOff, boolean simulated, Usage usage) implements Outcome {}

    /**
     * There is no answer.
     *
     * @param retryAfter the wait that the provider asked for, or zero
     */
    record Fault(Kind kind, String message, Duration retryAfter, Usage usage) implements Outcome {
        private static final Usage FREE = Usage.newBuilder().setCostUsd(0).build();

        public static Fault of(Kind kind, String message) {
            return new Fault(kind, message, Duration.ZERO, FREE);
        }

        /** The provider may have done the work, and billed it. */
        public Fault atUnknownCost() {
            return new Fault(kind, message, retryAfter, Usage.getDefaultInstance());
        }

        public Fault waiting(Duration wait) {
            return new Fault(kind, message, wait, usage);
        }

        public boolean mayPass() {
            return remedy() == RetryAction.RETRY || remedy() == RetryAction.SLOW_DOWN;
        }

        public RetryAction remedy() {
            return RetryAction.of(kind);
        }
    }
}
