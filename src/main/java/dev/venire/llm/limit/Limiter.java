package dev.venire.llm.limit;

import com.google.common.primitives.Doubles;
import dev.venire.llm.adaptive.Capacity;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.concurrent.atomic.AtomicInteger;

/** Enforces the quota and the concurrency limits of one provider, or of one model, and counts the calls in flight. */
final class Limiter {

    /** A queue that waits for its quota is still doing so while a timer is late, or Redis is asked for a lease. */
    private static final long HELD_BACK_SLACK_NANOS = 20_000_000;

    /** The weight that the sums over recent calls keep when a call is added. */
    private static final double DECAY = 0.98;

    private final Quota quota;
    private final Capacity capacity;
    private final int maxConcurrency;
    private final AtomicInteger inFlight = new AtomicInteger();

    private long heldBackUntil = System.nanoTime();
    private double recentCallNanos;
    private double recentQuotaNanos;

    Limiter(Quota quota, Capacity capacity, int maxConcurrency, MeterRegistry meters, Tags tags) {
        this.quota = quota;
        this.capacity = capacity;
        this.maxConcurrency = maxConcurrency;
        meters.gauge("venire.limiter.in.flight", tags, inFlight);
        meters.gauge("venire.limiter.concurrency", tags, capacity, Capacity::limit);
        meters.gauge("venire.limiter.pause.seconds", tags, quota, gauged -> gauged.pauseLeft(System.nanoTime()) / 1e9);
    }

    /** The nanoseconds until a call of this many tokens may be sent, or {@link Quota#UNTIL_WOKEN}. */
    long delay(int tokens, long now) {
        if (isAtMaxConcurrency() || !capacity.hasRoom(inFlight.get())) {
            return Quota.UNTIL_WOKEN;
        }
        long delay = quota.delay(tokens, now);
        if (delay > 0 && delay != Quota.UNTIL_WOKEN) {
            heldBackUntil = now + delay + HELD_BACK_SLACK_NANOS;
        }
        return delay;
    }

    /**
     * Whether calls wait for something that all replicas share: a rate limit, a pause, or the capacity of the provider's
     * servers. Only {@code max-concurrency} applies to each replica separately.
     */
    boolean isHeldBack(long now) {
        return pauseLeft(now) > 0
                || (!isAtMaxConcurrency() && (heldBackUntil - now > 0 || !capacity.hasRoom(inFlight.get())));
    }

    /**
     * The fraction of these queued calls that could be in flight too, if there were slots for them. By Little's law the
     * quota keeps no more calls in flight than its rate times their duration.
     */
    double fractionWithinQuota(int queued) {
        if (recentQuotaNanos == 0 || queued == 0) {
            return 1;
        }
        return Doubles.constrainToRange((recentCallNanos / recentQuotaNanos - inFlight.get()) / queued, 0, 1);
    }

    int maxConcurrency() {
        return maxConcurrency;
    }

    int inFlight() {
        return inFlight.get();
    }

    long pauseLeft(long now) {
        return quota.pauseLeft(now);
    }

    void pause(long nanos, long now) {
        quota.pause(nanos, now);
    }

    /** Reserves a slot and the estimated tokens for one call. They must be released exactly once. */
    void take(int tokens, long now) {
        quota.take(tokens, now);
        inFlight.incrementAndGet();
    }

    /** Frees a call's slot, and corrects its estimate of tokens. */
    void release(int estimatedTokens, CallResult result, long takenAt, long now) {
        inFlight.decrementAndGet();
        result.tokens().ifPresent(used -> quota.adjustTokens(used - estimatedTokens, now));
        recentCallNanos = DECAY * recentCallNanos + (double) (now - takenAt);
        recentQuotaNanos = DECAY * recentQuotaNanos
                + (double) quota.nanosOfShare(result.tokens().orElse(estimatedTokens));
    }

    private boolean isAtMaxConcurrency() {
        return inFlight.get() >= maxConcurrency;
    }
}
