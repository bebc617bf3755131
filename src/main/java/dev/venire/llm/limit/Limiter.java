package dev.venire.llm.limit;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/** The limits of one provider, or of one model at it, and the calls in flight under them. */
final class Limiter {
    private final Quota quota;
    private final AdaptiveLimit concurrency;
    private final int maxConcurrency;
    private final long usualPause;
    private final AtomicInteger inFlight = new AtomicInteger();

    /** The usual pause is taken when a provider is overloaded and does not say for how long. */
    Limiter(Quota quota, int maxConcurrency, Duration usualPause, MeterRegistry meters, Tags tags) {
        this.quota = quota;
        this.maxConcurrency = maxConcurrency;
        this.concurrency = new AdaptiveLimit(maxConcurrency, System.nanoTime());
        this.usualPause = usualPause.toNanos();
        meters.gauge("venire.limiter.in.flight", tags, inFlight);
        meters.gauge("venire.limiter.concurrency", tags, concurrency, AdaptiveLimit::limit);
        meters.gauge("venire.limiter.pause.seconds", tags, quota, own -> own.pauseLeft(System.nanoTime()) / 1e9);
    }

    long delay(int tokens, long now) {
        return inFlight.get() >= concurrency.limit() ? Quota.UNTIL_WOKEN : quota.delay(tokens, now);
    }

    /** Whether the configured cap, which each replica has for itself, is what holds calls back. */
    boolean isAtCap() {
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
        return new Slot(tokens, concurrency.cuts(), inFlight.incrementAndGet());
    }

    /** One call's share. It ends once, and what the provider said goes to one limiter only: the narrowest. */
    final class Slot {
        private final int tokens;
        private final int cutsWhenSent;
        private final int inFlightWhenSent;

        private Slot(int tokens, int cutsWhenSent, int inFlightWhenSent) {
            this.tokens = tokens;
            this.cutsWhenSent = cutsWhenSent;
            this.inFlightWhenSent = inFlightWhenSent;
        }

        void release(CallResult receipt, boolean narrowest, long now) {
            int busiest = Math.max(inFlightWhenSent, inFlight.getAndDecrement());
            receipt.tokens().ifPresent(used -> quota.settle(used - tokens, now));
            long pause = narrowest ? receipt.retryAfter().toNanos() : 0;
            if (receipt.signal() == CallResult.Signal.SUCCESS) {
                concurrency.succeeded(now);
            } else if (receipt.signal() == CallResult.Signal.THROTTLED && narrowest) {
                concurrency.throttled(cutsWhenSent, busiest, pause, now);
                pause = pause == 0 && concurrency.isOverloaded() ? usualPause : pause;
            }
            if (pause > 0) {
                quota.pause(pause, now);
            }
        }
    }
}
