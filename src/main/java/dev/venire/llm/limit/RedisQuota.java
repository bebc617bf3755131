package dev.venire.llm.limit;

import dev.venire.config.provider.RateLimits;
import dev.venire.support.concurrent.EventLoop;
import dev.venire.support.redis.ReconnectingRedis;
import io.vertx.redis.client.Response;
import org.jspecify.annotations.Nullable;

/**
 * A quota that replicas share through Redis. A replica books a lease of several calls with one atomic script, and is
 * told when it starts. Leases grow with demand up to a tenth of a second's worth, and lapse quickly, so an idle
 * replica wastes little and cannot hoard a burst. Each booking also exchanges the provider's pause.
 *
 * <p>Without Redis, the replica keeps to its own share.
 */
final class RedisQuota implements Quota {
    private static final long MAX_LEASE_NANOS = 100_000_000;
    private static final long LEASE_LIFE_NANOS = 250_000_000;
    private static final long RETRY_NANOS = 500_000_000;
    /** With a lease's life, this stays within {@link RatePacer}'s margin of one second. */
    private static final long BURST_MICROS = 400_000;

    /** {@link RatePacer} twice over, in microseconds of Redis's own clock. It returns the lease's start and the pause. */
    private static final String BOOK = """
            local time = redis.call('TIME')
            local now = time[1] * 1e6 + time[2]
            local burst, requestCost, tokenCost, settled, pause = ARGV[1] + 0, ARGV[2] + 0, ARGV[3] + 0, ARGV[4] + 0, ARGV[5] + 0
            local state = redis.call('HMGET', KEYS[1], 'requests', 'tokens', 'paused')
            local requests = math.max(now, tonumber(state[1]) or 0)
            local tokens = math.max(now, math.max(now, tonumber(state[2]) or 0) + settled)
            local paused = math.max(now + pause, tonumber(state[3]) or 0)
            local start = math.max(now, requests + math.min(requestCost, burst) - burst, tokens + math.min(tokenCost, burst) - burst)
            if paused == now then
              if requestCost > 0 then requests = math.max(requests, start) + requestCost end
              if tokenCost > 0 then tokens = math.max(tokens, start) + tokenCost end
            end
            redis.call('HSET', KEYS[1], 'requests', string.format('%.0f', requests),
              'tokens', string.format('%.0f', tokens), 'paused', string.format('%.0f', paused))
            redis.call('PEXPIRE', KEYS[1], math.ceil((math.max(requests, tokens, paused) - now) / 1000) + 60000)
            return {start - now, paused - now}
            """;

    private final ReconnectingRedis redis;
    private final String key;
    private final RateLimits limits;
    private final EventLoop loop;
    private final Runnable wake;
    private final LocalQuota ownShare;

    private long leaseStart;
    private long callsLeft;
    private long tokensLeft;
    private long callsUsed;
    private long unsettledTokens;
    private boolean booking;
    private long aloneUntil;

    RedisQuota(ReconnectingRedis redis, String key, RateLimits limits, EventLoop loop, Runnable wake, long now) {
        this.redis = redis;
        this.key = key;
        this.limits = limits;
        this.loop = loop;
        this.wake = wake;
        this.ownShare = new LocalQuota(limits, redis::replicas, now);
        this.leaseStart = now;
        this.aloneUntil = now;
    }

    @Override
    public long delay(int tokens, long now) {
        if (isAlone(now)) {
            return ownShare.delay(tokens, now);
        }
        if (pauseLeft(now) > 0) {
            return pauseLeft(now);
        }
        boolean live = now - leaseStart < LEASE_LIFE_NANOS;
        if (live && callsLeft > 0 && (tokens <= tokensLeft || limits.tokensPerMinute() == 0)) {
            return Math.max(0, leaseStart - now);
        }
        if (!booking) {
            book(live ? 2 * callsUsed : callsUsed, tokens, live);
        }
        return UNTIL_WOKEN;
    }

    @Override
    public void take(int tokens, long now) {
        if (isAlone(now)) {
            ownShare.take(tokens, now);
        } else {
            callsLeft--;
            callsUsed++;
            tokensLeft -= tokens;
        }
    }

    @Override
    public void settle(int extraTokens, long now) {
        if (isAlone(now)) {
            ownShare.settle(extraTokens, now);
        } else {
            unsettledTokens += extraTokens;
        }
    }

    @Override
    public void pause(long nanos, long now) {
        boolean news = nanos > pauseLeft(now) + MAX_LEASE_NANOS / 2;
        ownShare.pause(nanos, now);
        if (news) {
            redis.eval(BOOK, key, BURST_MICROS, 0, 0, 0, nanos / 1000);
        }
    }

    @Override
    public long pauseLeft(long now) {
        return ownShare.pauseLeft(now);
    }

    private boolean isAlone(long now) {
        return !redis.isUp() || aloneUntil - now > 0;
    }

    private void book(long wanted, int tokensEach, boolean handBackRest) {
        long costOfOne = Math.max(
                RatePacer.nanosFor(1, limits.requestsPerMinute()),
                RatePacer.nanosFor(tokensEach, limits.tokensPerMinute()));
        long calls = costOfOne == 0 ? Integer.MAX_VALUE : Math.max(1, Math.min(wanted, MAX_LEASE_NANOS / costOfOne));
        long settled = unsettledTokens - (handBackRest ? tokensLeft : 0);
        booking = true;
        unsettledTokens = 0;
        callsLeft = 0;
        tokensLeft = 0;
        redis.eval(
                        BOOK,
                        key,
                        BURST_MICROS,
                        micros(calls, limits.requestsPerMinute()),
                        micros(calls * tokensEach, limits.tokensPerMinute()),
                        micros(settled, limits.tokensPerMinute()),
                        0)
                .onComplete(answer -> loop.execute(() -> booked(answer.result(), calls, tokensEach)));
    }

    private void booked(@Nullable Response lease, long calls, int tokensEach) {
        long now = System.nanoTime();
        booking = false;
        if (lease == null) {
            aloneUntil = now + RETRY_NANOS;
        } else if (lease.get(1).toLong() > 0) {
            ownShare.pause(lease.get(1).toLong() * 1000, now);
        } else {
            leaseStart = now + lease.get(0).toLong() * 1000;
            callsLeft = calls;
            tokensLeft = calls * tokensEach;
            callsUsed = 0;
        }
        wake.run();
    }

    private static long micros(long units, int perMinute) {
        return RatePacer.nanosFor(units, perMinute) / 1000;
    }
}
