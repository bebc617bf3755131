package dev.venire.llm.limit;

import java.time.Duration;

/**
 * How many calls may be in flight, under a configured cap.
 *
 * <p>Plain AIMD lost for two reasons: stray 429s would halve it for nothing, and its constant probing is costly when
 * each 429 pauses everybody. So it halves only when a fifth of recent calls are throttled. A lesser throttle undoes the
 * last rise, or takes off one. It rises by a quarter after a full round without any, and not for ten times a pause.
 *
 * <p>Only calls sent since the last cut can cause another: the earlier ones were sent under the old limit.
 */
final class AdaptiveLimit {
    private static final double OVERLOAD = 0.2;
    private static final double MEMORY = 0.98;
    private static final int HOLD_PER_PAUSE = 10;
    private static final long MAX_HOLD = Duration.ofSeconds(20).toNanos();

    private final int cap;
    private volatile int limit;
    private int proven;
    private int cleanRun;
    private double throttledShare;
    private long holdUntil;
    private int cuts;
    private int halvings;

    AdaptiveLimit(int cap, long now) {
        this.cap = cap;
        this.limit = cap;
        this.proven = cap;
        this.holdUntil = now;
    }

    int limit() {
        return limit;
    }

    int cuts() {
        return cuts;
    }

    int halvings() {
        return halvings;
    }

    boolean isOverloaded() {
        return throttledShare > OVERLOAD;
    }

    void succeeded(long now) {
        throttledShare *= MEMORY;
        if (++cleanRun >= limit && now - holdUntil >= 0) {
            cleanRun = 0;
            proven = limit;
            limit = (int) Math.min(cap, limit + Math.max(1L, limit / 4));
        }
    }

    /** The busiest figure is the most calls that were in flight during this one. */
    void throttled(int cutsWhenSent, int busiest, long pause, long now) {
        boolean wasOverloaded = isOverloaded();
        throttledShare = throttledShare * MEMORY + (1 - MEMORY);
        cleanRun = 0;
        holdUntil = now + Math.min(HOLD_PER_PAUSE * pause, MAX_HOLD);
        boolean news = cutsWhenSent == cuts || (isOverloaded() && !wasOverloaded);
        // A call that was alone says nothing about concurrency.
        if (!news || busiest == 1 || limit == 1) {
            return;
        }
        cuts++;
        if (isOverloaded()) {
            halvings++;
            limit = Math.max(1, Math.min(limit, busiest) / 2);
        } else {
            limit = Math.min(proven, limit - 1);
        }
        proven = limit;
    }
}
