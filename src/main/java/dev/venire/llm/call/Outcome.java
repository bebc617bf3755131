package dev.venire.llm.call;

import dev.venire.llm.adaptive.Throttle;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The result of a call to a model, or of one attempt at it: either a reply or a fault. */
public sealed interface Outcome {
    /** The tokens and cost of the attempt that gave this outcome, without those of earlier attempts. */
    Usage usage();

    Outcome withUsage(Usage billed);

    /** Names an attempt's outcome in metrics. It is null if the attempt was cancelled. */
    static String label(@Nullable Outcome outcome) {
        return outcome instanceof Fault fault ? fault.kind().name() : outcome == null ? "CANCELLED" : "REPLY";
    }

    /**
     * The model's answer.
     *
     * @param text the answer without the model's reasoning. It may be empty.
     * @param cutOff whether the answer was truncated at the limit on output tokens
     * @param simulated whether it came from Venire's simulator
     */
    record Reply(String text, boolean cutOff, boolean simulated, Usage usage) implements Outcome {
        @Override
        public Reply withUsage(Usage billed) {
            return new Reply(text, cutOff, simulated, billed);
        }
    }

    /**
     * The reason why there is no answer.
     *
     * @param retryAfter how long the provider asked us to wait, or zero
     * @param contextTokens the size of the context that the prompt did not fit, or zero if the provider gave none
     */
    record Fault(
            Kind kind,
            String message,
            Duration retryAfter,
            Usage usage,
            @Nullable FaultDetail detail,
            int contextTokens)
            implements Outcome {
        private static final Usage NO_COST = Usage.newBuilder().setCostUsd(0).build();

        public static Fault of(Kind kind, String message) {
            return new Fault(kind, message, Duration.ZERO, NO_COST, null, 0);
        }

        /** Marks the cost as unknown instead of zero, because the provider may have done the work and billed it. */
        public Fault withUnknownCost() {
            return withUsage(Usage.getDefaultInstance());
        }

        public Fault withRetryAfter(Duration delay) {
            return new Fault(kind, message, delay, usage, detail, contextTokens);
        }

        @Override
        public Fault withUsage(Usage billed) {
            return new Fault(kind, message, retryAfter, billed, detail, contextTokens);
        }

        public Fault withMessage(String otherMessage) {
            return new Fault(kind, otherMessage, retryAfter, usage, detail, contextTokens);
        }

        public Fault withDetail(@Nullable FaultDetail otherDetail) {
            return new Fault(kind, message, retryAfter, usage, otherDetail, contextTokens);
        }

        public Fault withContextTokens(int tokens) {
            return new Fault(kind, message, retryAfter, usage, detail, tokens);
        }

        /** Whether the call was rejected in words that do not tell a wrong setting from an unwelcome text. */
        public boolean isUnexplainedRejection() {
            return (kind == Kind.BAD_CALL && !(detail instanceof FaultDetail.BadRoute))
                    || detail instanceof FaultDetail.UnexplainedDenial;
        }

        /** How the server turned the call away because of load, or null if that is not what happened. */
        public @Nullable Throttle throttle() {
            if (kind == Kind.QUOTA) {
                return Throttle.RATE_LIMITED;
            }
            return detail instanceof FaultDetail.Overloaded ? Throttle.SERVER_FULL : null;
        }

        /** Whether the server cannot be used as it is, for any call like this one. Another server may still be. */
        public boolean disqualifiesServer() {
            if (detail instanceof FaultDetail.ModelQuota) {
                return false;
            }
            return isUnreachable()
                    || retryAction() == RetryAction.GIVE_UP_MODEL
                    || retryAction() == RetryAction.GIVE_UP_PROVIDER;
        }

        /** Whether there is no connection to the server, or none that Venire can use. */
        public boolean isUnreachable() {
            return detail instanceof FaultDetail.Unreachable || detail instanceof FaultDetail.BadRoute;
        }

        public boolean isRetryable() {
            return retryAction() == RetryAction.RETRY || retryAction() == RetryAction.SLOW_DOWN;
        }

        public RetryAction retryAction() {
            if (kind == Kind.NO_CREDIT && detail instanceof FaultDetail.ModelQuota) {
                return RetryAction.GIVE_UP_MODEL;
            }
            return isUnexplainedRejection() ? RetryAction.GIVE_UP_CALL : RetryAction.of(kind);
        }
    }
}
