package dev.venire.llm.limit;

import dev.venire.llm.adaptive.Capacity;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.concurrent.atomic.AtomicInteger;

/** Enforces the quota and the concurrency limits of one provider, or of one model, and counts the calls in flight. */
final class Limiter {

    private final Quota quota;
    private final Capacity capacity;
    private final int maxConcurrency;
    private final AtomicInteger inFlight = new AtomicInteger();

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
        return isAtMaxConcurrency() || !capacity.hasRoom(inFlight.get()) ? Quota.UNTIL_WOKEN : quota.delay(tokens, now);
    }

    /** Whether calls are held back by {@code max-concurrency}, which applies to each replica separately. */
    boolean isAtMaxConcurrency() {
        return inFlight.get() >= maxConcurrency;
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
    void release(int estimatedTokens, CallResult result, long now) {
        inFlight.decrementAndGet();
        result.tokens().ifPresent(used -> quota.adjustTokens(used - estimatedTokens, now));
    }
}
