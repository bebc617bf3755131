package dev.venire.llm.limit;

import dev.venire.llm.adaptive.Throttle;
import dev.venire.llm.adaptive.ThrottleLimit;

/** The limits of a model that its provider meters separately. Its throttled calls slow down only this model. */
public final class ModelLimits {

    private final Limiter limiter;
    private final ThrottleLimit throttleLimit;

    ModelLimits(Limiter limiter, ThrottleLimit throttleLimit) {
        this.limiter = limiter;
        this.throttleLimit = throttleLimit;
    }

    Limiter limiter() {
        return limiter;
    }

    Slot take(int tokens, long now) {
        limiter.take(tokens, now);
        return new Slot(tokens, now, limiter.inFlight());
    }

    /** The place of a call that was sent before these limits existed. It took nothing, so it is never released. */
    Slot slotOfEndedCall(long sentAt, int inFlightWhenSent) {
        return new Slot(0, sentAt, inFlightWhenSent);
    }

    /** One call's place in these limits. Its outcome is recorded after its permit has been released. */
    public final class Slot {
        private final int tokens;
        private final long sentAt;
        private final int inFlightWhenSent;

        private Slot(int tokens, long sentAt, int inFlightWhenSent) {
            this.tokens = tokens;
            this.sentAt = sentAt;
            this.inFlightWhenSent = inFlightWhenSent;
        }

        public void recordReply(long now) {
            throttleLimit.onReply(now);
        }

        public void recordThrottle(Throttle throttle, long pauseNanos, long now) {
            throttleLimit.onThrottle(throttle, sentAt, inFlightWhenSent, limiter.inFlight(), pauseNanos, now);
        }

        /** Whether the model was found to have too many calls, at any time since this one was sent. */
        public boolean wasOneTooMany() {
            return throttleLimit.wasTooHighSince(sentAt);
        }

        public boolean needsPause() {
            return throttleLimit.needsPause(limiter.inFlight());
        }

        /** Holds back all of the model's calls, on every replica. */
        public void pause(long nanos, long now) {
            limiter.pause(nanos, now);
        }

        void release(CallResult result, long now) {
            limiter.release(tokens, result, sentAt, now);
        }
    }
}
