package dev.venire.llm.limit;

/**
 * An even rate with a small burst: the generic cell rate algorithm, which keeps only the moment at which all that was
 * taken will have been paid off. A minute's allowance is spread over 61 seconds, so that with the burst and some
 * jitter no sliding minute ever holds more than the limit.
 */
final class RatePacer {
    static final long BURST_NANOS = 500_000_000;
    private static final double PERIOD_NANOS = 61e9;

    private long paidOff;

    RatePacer(long now) {
        paidOff = now;
    }

    /** How long this many units take to earn. With no limit, no time at all. */
    static long nanosFor(long units, double perMinute) {
        return perMinute == 0 ? 0 : (long) (units * (PERIOD_NANOS / perMinute));
    }

    /** What is larger than the burst goes once nothing is owed, and leaves a debt. */
    long delay(long cost, long now) {
        return Math.max(0, paidOff + Math.min(cost, BURST_NANOS) - BURST_NANOS - now);
    }

    /** A negative cost is a refund. */
    void take(long cost, long now) {
        paidOff = Math.max(paidOff, now) + cost;
    }
}
