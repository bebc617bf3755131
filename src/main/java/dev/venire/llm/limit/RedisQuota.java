package dev.venire.llm.limit;

import dev.venire.config.provider.RateLimits;
import dev.venire.support.concurrent.EventLoop;
import dev.venire.support.redis.ReconnectingRedis;
import io.vertx.redis.client.Response;
import org.jspecify.annotations.Nullable;

/**
 * A quota that replicas share through Redis. A replica reserves a lease for several calls with one atomic script, which
 * tells it when the lease starts. Leases grow with demand, up to a tenth of a second of the quota, and they expire
 * quickly, so an idle replica wastes little and cannot save up a burst. The same script shares any pause that the
 * provider has asked for.
 *
 * <p>While Redis is unavailable, each replica limits itself to an equal share of the quota. Neither Redis nor the local
 * count knows what the other has allowed, so at each change a replica first waits until its last calls are paid off.
 * Otherwise every failover would add two bursts to the minute.
 */
final class RedisQuota implements Quota {
    private static final long MAX_LEASE_NANOS = 100_000_000;
    private static final long LEASE_TTL_NANOS = 250_000_000;
    private static final long REDIS_RETRY_NANOS = 500_000_000;
    /** The burst plus the lifetime of a lease must stay within {@link RatePacer}'s margin of one second. */
    private static final long BURST_MICROS = 400_000;
    /** The larger of the two bursts: this one, and {@link RatePacer}'s. */
    private static final long HANDOVER_NANOS = 500_000_000;

    /**
     * The algorithm of {@link RatePacer}, once for requests and once for tokens, in microseconds on Redis's clock. It
     * returns the time until the lease starts, and the time left of the pause.
     */
    private static final String RESERVE_SCRIPT = """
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
    private final Runnable wakeScheduler;
    private final LocalQuota localQuota;

    private long leaseStart;
    private long callsLeft;
    private long tokensLeft;
    private long callsUsed;
    private long pendingAdjustment;
    private boolean reserving;
    private long localOnlyUntil;
    private long leasePaidOffAt;
    private long localCallsPaidOffAt;

    RedisQuota(
            ReconnectingRedis redis, String key, RateLimits limits, EventLoop loop, Runnable wakeScheduler, long now) {
        this.redis = redis;
        this.key = key;
        this.limits = limits;
        this.loop = loop;
        this.wakeScheduler = wakeScheduler;
        this.localQuota = new LocalQuota(limits, redis::replicas, now);
        this.leaseStart = now;
        this.localOnlyUntil = now;
        this.leasePaidOffAt = now;
        this.localCallsPaidOffAt = now;
    }

    @Override
    public long delay(int tokens, long now) {
        if (isLocalOnly(now)) {
            return Math.max(localQuota.delay(tokens, now), leasePaidOffAt - now);
        }
        if (pauseLeft(now) > 0) {
            return pauseLeft(now);
        }
        boolean leaseValid = now - leaseStart < LEASE_TTL_NANOS;
        if (leaseValid && callsLeft > 0 && (tokens <= tokensLeft || limits.tokensPerMinute() == 0)) {
            return Math.max(0, leaseStart - now);
        }
        if (!reserving) {
            reserveLease(leaseValid ? 2 * callsUsed : callsUsed, tokens, leaseValid);
        }
        return UNTIL_WOKEN;
    }

    @Override
    public long nanosOfShare(int tokens) {
        return localQuota.nanosOfShare(tokens);
    }

    @Override
    public void take(int tokens, long now) {
        if (isLocalOnly(now)) {
            localQuota.take(tokens, now);
            localCallsPaidOffAt = paidOffAt(now, 1, tokens);
        } else {
            callsLeft--;
            callsUsed++;
            tokensLeft -= tokens;
        }
    }

    @Override
    public void adjustTokens(int extraTokens, long now) {
        if (isLocalOnly(now) || !redis.isUp()) {
            localQuota.adjustTokens(extraTokens, now);
        } else {
            pendingAdjustment += extraTokens;
        }
    }

    @Override
    public void pause(long nanos, long now) {
        boolean extendsPause = nanos > pauseLeft(now) + MAX_LEASE_NANOS / 2;
        localQuota.pause(nanos, now);
        if (extendsPause) {
            redis.eval(RESERVE_SCRIPT, key, BURST_MICROS, 0, 0, 0, nanos / 1000);
        }
    }

    @Override
    public long pauseLeft(long now) {
        return localQuota.pauseLeft(now);
    }

    private boolean isLocalOnly(long now) {
        return localOnlyUntil - now > 0;
    }

    private void reserveLease(long desiredCalls, int tokensPerCall, boolean refundUnusedTokens) {
        long nanosPerCall = nanosPerCall(tokensPerCall);
        long calls = nanosPerCall == 0
                ? Integer.MAX_VALUE
                : Math.max(1, Math.min(desiredCalls, MAX_LEASE_NANOS / nanosPerCall));
        long adjustment = pendingAdjustment - (refundUnusedTokens ? tokensLeft : 0);
        reserving = true;
        pendingAdjustment = 0;
        callsLeft = 0;
        tokensLeft = 0;
        redis.eval(
                        RESERVE_SCRIPT,
                        key,
                        BURST_MICROS,
                        micros(calls, limits.requestsPerMinute()),
                        micros(calls * tokensPerCall, limits.tokensPerMinute()),
                        micros(adjustment, limits.tokensPerMinute()),
                        0)
                .onComplete(reply -> loop.execute(() -> onLeaseReserved(reply.result(), calls, tokensPerCall)));
    }

    private void onLeaseReserved(@Nullable Response lease, long calls, int tokensPerCall) {
        long now = System.nanoTime();
        reserving = false;
        if (lease == null) {
            localOnlyUntil = now + REDIS_RETRY_NANOS;
        } else if (lease.get(1).toLong() > 0) {
            localQuota.pause(lease.get(1).toLong() * 1000, now);
        } else {
            leaseStart = now + Math.max(lease.get(0).toLong() * 1000, localCallsPaidOffAt - now);
            leasePaidOffAt = paidOffAt(leaseStart, calls, tokensPerCall);
            callsLeft = calls;
            tokensLeft = calls * tokensPerCall;
            callsUsed = 0;
        }
        wakeScheduler.run();
    }

    /** When calls that start at this time, and any burst before them, are paid off at this replica's share. */
    private long paidOffAt(long start, long calls, int tokensPerCall) {
        long cost = calls * nanosOfShare(tokensPerCall);
        return cost == 0 ? start : start + cost + HANDOVER_NANOS;
    }

    private long nanosPerCall(int tokens) {
        return Math.max(
                RatePacer.nanosFor(1, limits.requestsPerMinute()),
                RatePacer.nanosFor(tokens, limits.tokensPerMinute()));
    }

    private static long micros(long units, int perMinute) {
        return RatePacer.nanosFor(units, perMinute) / 1000;
    }
}
