package dev.venire.llm.limit;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/** Enforces the quota and the concurrency limit of one provider, or of one model, and counts the calls in flight. */
final class Limiter {
    private final Quota quota;
    private final AdaptiveLimit concurrency;
    private final int maxConcurrency;
    private final long defaultPauseNanos;
    private final AtomicInteger inFlight = new AtomicInteger();

    /** The default pause applies when a provider is overloaded and does not say how long to wait. */
    Limiter(Quota quota, int maxConcurrency, Duration defaultPause, MeterRegistry meters, Tags tags) {
        this.quota = quota;
        this.maxConcurrency = maxConcurrency;
        this.concurrency = new AdaptiveLimit(maxConcurrency, System.nanoTime());
        this.defaultPauseNanos = defaultPause.toNanos();
        meters.gauge("venire.limiter.in.flight", tags, inFlight);
        meters.gauge("venire.limiter.concurrency", tags, concurrency, AdaptiveLimit::limit);
        meters.gauge("venire.limiter.pause.seconds", tags, quota, gauged -> gauged.pauseLeft(System.nanoTime()) / 1e9);
    }

    /** The nanoseconds until a call of this many tokens may be sent, or {@link Quota#UNTIL_WOKEN}. */
    long delay(int tokens, long now) {
        return inFlight.get() >= concurrency.limit() ? Quota.UNTIL_WOKEN : quota.delay(tokens, now);
    }

    /** Whether calls are held back by {@code max-concurrency}, which applies to each replica separately. */
    boolean isAtMaxConcurrency() {
        return inFlight.get() >= maxConcurrency;
    }

    long pauseLeft(long now) {
        return quota.pauseLeft(now);
    }

    int halvings() {
        return concurrency.halvings();
    }

    Slot take(int tokens, long now) {
        quota.take(tokens, now);
        return new Slot(tokens, concurrency.decreases(), inFlight.incrementAndGet());
    }

    /** One call's reservation in this limiter. It must be released exactly once. */
    final class Slot {
        private final int tokens;
        private final int decreasesWhenSent;
        private final int inFlightWhenSent;

        private Slot(int tokens, int decreasesWhenSent, int inFlightWhenSent) {
            this.tokens = tokens;
            this.decreasesWhenSent = decreasesWhenSent;
            this.inFlightWhenSent = inFlightWhenSent;
        }

        /**
         * Frees the slot, and corrects the token estimate.
         *
         * @param mostSpecific whether this is the model's limiter, or the provider's for a model that has none. Only
         *     that limiter reacts to throttling and to {@code Retry-After}.
         */
        void release(CallResult result, boolean mostSpecific, long now) {
            int peakInFlight = Math.max(inFlightWhenSent, inFlight.getAndDecrement());
            result.tokens().ifPresent(used -> quota.adjustTokens(used - tokens, now));
            long pause = mostSpecific ? result.retryAfter().toNanos() : 0;
            if (result.signal() == CallResult.Signal.SUCCESS) {
                concurrency.onSuccess(now);
            } else if (result.signal() == CallResult.Signal.THROTTLED && mostSpecific) {
                concurrency.onThrottle(decreasesWhenSent, peakInFlight, pause, now);
                pause = pause == 0 && concurrency.isOverloaded() ? defaultPauseNanos : pause;
            }
            if (pause > 0) {
                quota.pause(pause, now);
            }
        }
    }
}
