package dev.venire.llm.limit;

import dev.venire.config.provider.SpendingSettings;
import dev.venire.support.redis.ReconnectingRedis;
import io.vertx.core.Future;
import java.math.BigDecimal;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Stops calls once a run's or a day's money is spent. Calls in flight hold an estimate, so that near the cap they go
 * one at a time, and the total passes it by about one call. The day is UTC's, and its total is shared through Redis.
 */
public final class SpendingCap implements AutoCloseable {
    private static final Duration SYNC = Duration.ofMillis(500);
    private static final String ADD = """
            local total = redis.call('INCRBYFLOAT', KEYS[1], ARGV[1])
            redis.call('EXPIRE', KEYS[1], 172800)
            return total
            """;

    private final SpendingSettings caps;
    private final @Nullable ReconnectingRedis redis;
    private final Clock clock;
    private LocalDate day;
    private double run;
    private double today;
    private double unshared;
    private double held;
    private int holders;
    private volatile boolean closed;

    public SpendingCap(SpendingSettings caps, @Nullable ReconnectingRedis redis, Clock clock) {
        this.caps = caps;
        this.redis = Double.isFinite(caps.perDay()) ? redis : null;
        this.clock = clock;
        this.day = LocalDate.now(clock);
        keepSharing().toCompletionStage().toCompletableFuture().join();
    }

    /** Says which cap is reached, if one is. */
    public Optional<String> reached() {
        if (!caps.isSet() || left() > 0) {
            return Optional.empty();
        }
        synchronized (this) {
            return Optional.of(
                    run >= caps.perRun()
                            ? "spending-cap.per-run of $"
                                    + BigDecimal.valueOf(caps.perRun()).toPlainString() + " is reached"
                            : "spending-cap.per-day of $"
                                    + BigDecimal.valueOf(caps.perDay()).toPlainString() + " is reached");
        }
    }

    synchronized boolean tryHold(double estimate) {
        if (holders > 0 && caps.isSet() && held + estimate > left()) {
            return false;
        }
        holders++;
        held += estimate;
        return true;
    }

    synchronized void settle(double estimate, double cost) {
        held = --holders == 0 ? 0 : held - estimate;
        run += cost;
        today += cost;
        unshared += cost;
    }

    @Override
    public void close() {
        closed = true;
        share();
    }

    private synchronized double left() {
        if (!day.equals(LocalDate.now(clock))) {
            day = LocalDate.now(clock);
            today = 0;
            unshared = 0;
        }
        return Math.min(caps.perRun() - run, caps.perDay() - today);
    }

    private Future<Void> keepSharing() {
        return share().onComplete(done -> {
            if (redis != null && !closed) {
                redis.loop().execute(() -> redis.loop().schedule(SYNC.toNanos(), this::keepSharing));
            }
        });
    }

    private synchronized Future<Void> share() {
        if (redis == null) {
            return Future.succeededFuture();
        }
        LocalDate sharedDay = day;
        double sent = unshared;
        unshared = 0;
        return redis.eval(
                        ADD,
                        ReconnectingRedis.KEY_PREFIX + "spent:" + sharedDay,
                        BigDecimal.valueOf(sent).toPlainString())
                .onComplete(total -> shared(sharedDay, 0, total.toDouble()), failure -> shared(sharedDay, sent, 0))
                .<Void>mapEmpty()
                .otherwiseEmpty();
    }

    /** The total never falls, even if Redis has forgotten it. */
    private synchronized void shared(LocalDate sharedDay, double notSent, double total) {
        if (day.equals(sharedDay)) {
            unshared += notSent;
            today = Math.max(today, total + unshared);
        }
    }
}
