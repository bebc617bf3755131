package dev.venire.llm.limit;

import dev.venire.config.provider.RateLimits;
import java.util.function.IntSupplier;

/** A quota kept in this process. */
final class LocalQuota implements Quota {
    private final RateLimits limits;
    private final IntSupplier sharers;
    private final RatePacer requests;
    private final RatePacer tokens;
    private volatile long pausedUntil;

    /** The rates are divided among this many processes. */
    LocalQuota(RateLimits limits, IntSupplier sharers, long now) {
        this.limits = limits;
        this.sharers = sharers;
        this.requests = new RatePacer(now);
        this.tokens = new RatePacer(now);
        this.pausedUntil = now;
    }

    @Override
    public long delay(int wanted, long now) {
        return Math.max(
                pauseLeft(now), Math.max(requests.delay(requestCost(), now), tokens.delay(tokenCost(wanted), now)));
    }

    @Override
    public void take(int wanted, long now) {
        requests.take(requestCost(), now);
        tokens.take(tokenCost(wanted), now);
    }

    @Override
    public void settle(int extraTokens, long now) {
        tokens.take(tokenCost(extraTokens), now);
    }

    @Override
    public void pause(long nanos, long now) {
        pausedUntil = now + Math.max(nanos, pauseLeft(now));
    }

    @Override
    public long pauseLeft(long now) {
        return Math.max(0, pausedUntil - now);
    }

    private long requestCost() {
        return RatePacer.nanosFor(sharers.getAsInt(), limits.requestsPerMinute());
    }

    private long tokenCost(int count) {
        return RatePacer.nanosFor((long) count * sharers.getAsInt(), limits.tokensPerMinute());
    }
}
