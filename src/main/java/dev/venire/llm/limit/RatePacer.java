package dev.venire.llm.limit;

/**
 * Spreads usage evenly over time, allowing a small burst. This is the generic cell rate algorithm (GCRA): usage is
 * converted to a cost in time, and the only state is the moment at which all usage so far will be paid off.
 *
 * <p>A minute's allowance is spread over 61 seconds, so that even with the burst and some jitter, no sliding minute
 * exceeds the limit.
 */
final class RatePacer {
    private static final long BURST_NANOS = 500_000_000;
    private static final double PERIOD_NANOS = 61e9;

    private long paidOffAt;

    RatePacer(long now) {
        paidOffAt = now;
    }

    /** The cost in time of this many requests or tokens. It is zero if there is no limit. */
    static long nanosFor(long units, double perMinute) {
        return perMinute == 0 ? 0 : (long) (units * (PERIOD_NANOS / perMinute));
    }

    /**
     * How long until this cost may be taken. One that exceeds the burst waits until nothing is owed, and leaves a debt.
     */
    long delay(long cost, long now) {
        return Math.max(0, paidOffAt + Math.min(cost, BURST_NANOS) - BURST_NANOS - now);
    }

    /** Adds a cost to the debt. A negative cost is a refund. */
    void take(long cost, long now) {
        paidOffAt = Math.max(paidOffAt, now) + cost;
    }
}
