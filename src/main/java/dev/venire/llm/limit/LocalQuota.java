package dev.venire.llm.limit;

import dev.venire.config.provider.RateLimits;
import java.util.function.IntSupplier;

/** A quota that is tracked in this process only. */
final class LocalQuota implements Quota {
    private final RateLimits limits;
    private final IntSupplier replicas;
    private final RatePacer requestPacer;
    private final RatePacer tokenPacer;
    private volatile long pausedUntil;

    /** The rates are divided evenly among the given number of replicas. */
    LocalQuota(RateLimits limits, IntSupplier replicas, long now) {
        this.limits = limits;
        this.replicas = replicas;
        this.requestPacer = new RatePacer(now);
        this.tokenPacer = new RatePacer(now);
        this.pausedUntil = now;
    }

    @Override
    public long delay(int tokens, long now) {
        return Math.max(
                pauseLeft(now),
                Math.max(requestPacer.delay(requestCost(), now), tokenPacer.delay(tokenCost(tokens), now)));
    }

    @Override
    public long nanosOfShare(int tokens) {
        return Math.max(requestCost(), tokenCost(tokens));
    }

    @Override
    public void take(int tokens, long now) {
        requestPacer.take(requestCost(), now);
        tokenPacer.take(tokenCost(tokens), now);
    }

    @Override
    public void adjustTokens(int extraTokens, long now) {
        tokenPacer.take(tokenCost(extraTokens), now);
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
        return RatePacer.nanosFor(replicas.getAsInt(), limits.requestsPerMinute());
    }

    private long tokenCost(int tokens) {
        return RatePacer.nanosFor((long) tokens * replicas.getAsInt(), limits.tokensPerMinute());
    }
}
