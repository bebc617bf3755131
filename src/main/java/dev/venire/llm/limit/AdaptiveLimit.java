package dev.venire.llm.limit;

import java.time.Duration;

/**
 * Computes how many calls may be in flight, up to a configured maximum, from the throttling (HTTP 429) that calls meet.
 *
 * <p>The limit is halved only when more than a fifth of recent calls were throttled. Lighter throttling undoes the last
 * increase, or else subtracts one. The limit grows by a quarter after as many consecutive successes as the limit
 * itself. After a throttle it does not grow for ten times the pause that the provider asked for, up to 20 seconds.
 *
 * <p>Plain AIMD (additive increase, multiplicative decrease) did worse for two reasons: stray 429s halve it needlessly,
 * and its constant probing is costly when each 429 pauses all calls.
 *
 * <p>A call that was sent before the last decrease ran under the old limit, so it does not cause another decrease,
 * unless it is the one that tips the throttled fraction into overload.
 */
final class AdaptiveLimit {
    private static final double OVERLOAD_FRACTION = 0.2;
    /** The weight that the moving average of throttled calls keeps when a call is added. */
    private static final double DECAY = 0.98;

    private static final int HOLD_PER_PAUSE = 10;
    private static final long MAX_HOLD_NANOS = Duration.ofSeconds(20).toNanos();

    private final int maxLimit;
    private volatile int limit;
    private int lastGoodLimit;
    private int consecutiveSuccesses;
    private double throttledFraction;
    private long holdUntil;
    private int decreases;
    private int halvings;

    AdaptiveLimit(int maxLimit, long now) {
        this.maxLimit = maxLimit;
        this.limit = maxLimit;
        this.lastGoodLimit = maxLimit;
        this.holdUntil = now;
    }

    int limit() {
        return limit;
    }

    int decreases() {
        return decreases;
    }

    int halvings() {
        return halvings;
    }

    boolean isOverloaded() {
        return throttledFraction > OVERLOAD_FRACTION;
    }

    void onSuccess(long now) {
        throttledFraction *= DECAY;
        if (++consecutiveSuccesses >= limit && now - holdUntil >= 0) {
            consecutiveSuccesses = 0;
            lastGoodLimit = limit;
            limit = (int) Math.min(maxLimit, limit + Math.max(1L, limit / 4));
        }
    }

    /**
     * Records a throttled call.
     *
     * @param decreasesWhenSent the value of {@link #decreases()} when the call was sent
     * @param peakInFlight the number of calls in flight when it was sent or when it ended, whichever is larger
     */
    void onThrottle(int decreasesWhenSent, int peakInFlight, long pauseNanos, long now) {
        boolean wasOverloaded = isOverloaded();
        throttledFraction = throttledFraction * DECAY + (1 - DECAY);
        consecutiveSuccesses = 0;
        holdUntil = now + Math.min(HOLD_PER_PAUSE * pauseNanos, MAX_HOLD_NANOS);
        boolean isNewEvidence = decreasesWhenSent == decreases || (isOverloaded() && !wasOverloaded);
        // If the call was the only one in flight, concurrency was not the cause.
        if (!isNewEvidence || peakInFlight == 1 || limit == 1) {
            return;
        }
        decreases++;
        if (isOverloaded()) {
            halvings++;
            limit = Math.max(1, Math.min(limit, peakInFlight) / 2);
        } else {
            limit = Math.min(lastGoodLimit, limit - 1);
        }
        lastGoodLimit = limit;
    }
}
