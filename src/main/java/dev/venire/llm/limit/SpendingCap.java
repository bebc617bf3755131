package dev.venire.llm.limit;

import dev.venire.config.provider.SpendingSettings;
import dev.venire.support.redis.ReconnectingRedis;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.vertx.core.Future;
import java.math.BigDecimal;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Stops calls once the cap for the run or for the day is reached. All providers share one instance, so it is
 * thread-safe.
 *
 * <p>Each call in flight reserves its estimated cost. Near the cap, calls therefore go one at a time, and the total
 * exceeds the cap by about one call. Days are in UTC, and replicas share the day's total through Redis.
 */
public final class SpendingCap implements MeterBinder, AutoCloseable {
    /** The estimate for a call to a model that has no price, and has not yet reported a cost. */
    public static final double UNKNOWN_COST = Double.POSITIVE_INFINITY;

    /** The least that a call of unknown cost is assumed to cost. */
    private static final double MIN_ASSUMED_DOLLARS = 0.01;

    private static final Duration SYNC_INTERVAL = Duration.ofMillis(500);
    private static final String ADD_SCRIPT = """
            local total = redis.call('INCRBYFLOAT', KEYS[1], ARGV[1])
            redis.call('EXPIRE', KEYS[1], 172800)
            return total
            """;

    private final SpendingSettings caps;
    private final @Nullable ReconnectingRedis redis;
    private final Clock clock;
    private LocalDate day;
    private double spentThisRun;
    private double spentToday;
    private double unsynced;
    private double reserved;
    private int reservations;
    private int unknownCallsInFlight;
    private long unknownCallsEnded;
    private double assumedDollars = MIN_ASSUMED_DOLLARS;
    private volatile boolean closed;

    /** With Redis and a daily cap, this blocks until the first attempt to read the day's total has ended. */
    public SpendingCap(SpendingSettings caps, @Nullable ReconnectingRedis redis, Clock clock) {
        this.caps = caps;
        this.redis = Double.isFinite(caps.perDay()) ? redis : null;
        this.clock = clock;
        this.day = LocalDate.now(clock);
        syncPeriodically().toCompletionStage().toCompletableFuture().join();
    }

    /** Exports each cap that is set, and what has been spent against it. */
    @Override
    public void bindTo(MeterRegistry meters) {
        addGauges(meters, "run", caps.perRun(), this::spentThisRun);
        addGauges(meters, "day", caps.perDay(), this::spentToday);
    }

    /** A message that names the cap that is reached, or empty if there is money left. */
    public Optional<String> reachedMessage() {
        if (!caps.isSet() || remaining() > 0) {
            return Optional.empty();
        }
        synchronized (this) {
            boolean perRun = spentThisRun >= caps.perRun();
            BigDecimal cap = BigDecimal.valueOf(perRun ? caps.perRun() : caps.perDay());
            String setting = perRun ? "spending-cap.per-run" : "spending-cap.per-day";
            return Optional.of(setting + " of $" + cap.toPlainString() + " is reached");
        }
    }

    /**
     * Reserves a call's estimated cost. It fails if that does not fit, unless no other call is in flight.
     *
     * <p>A call of {@link #UNKNOWN_COST} is assumed to cost as much as the dearest such call so far. The first goes
     * alone, and each one that ends lets one more go at once, so that a burst cannot pass the cap on a guess.
     */
    synchronized boolean tryReserve(double estimate) {
        boolean unknown = estimate == UNKNOWN_COST;
        if (reservations > 0 && caps.isSet()) {
            double needed = reserved + unknownCallsInFlight * assumedDollars + (unknown ? assumedDollars : estimate);
            if (needed > remaining() || (unknown && unknownCallsInFlight > unknownCallsEnded)) {
                return false;
            }
        }
        reservations++;
        if (unknown) {
            unknownCallsInFlight++;
        } else {
            reserved += estimate;
        }
        return true;
    }

    /** Replaces a call's reservation with its actual cost, or with its estimate if it reported none. */
    synchronized void settle(double estimate, double cost) {
        double dollars = cost == UNKNOWN_COST ? assumedDollars : cost;
        if (estimate == UNKNOWN_COST) {
            unknownCallsInFlight--;
            // A call that was turned away for free says nothing of what the others will cost.
            unknownCallsEnded += cost == 0 ? 0 : 1;
            assumedDollars = Math.max(assumedDollars, dollars);
        } else {
            reserved -= estimate;
        }
        if (--reservations == 0) {
            reserved = 0;
        }
        startDayIfNew();
        spentThisRun += dollars;
        spentToday += dollars;
        unsynced += dollars;
    }

    @Override
    public void close() {
        closed = true;
        sync();
    }

    private static void addGauges(MeterRegistry meters, String period, double cap, Supplier<Number> spent) {
        if (Double.isFinite(cap)) {
            Gauge.builder("venire.spending.cap.usd", () -> cap)
                    .tag("period", period)
                    .register(meters);
            Gauge.builder("venire.spent.usd", spent).tag("period", period).register(meters);
        }
    }

    private synchronized double spentThisRun() {
        return spentThisRun;
    }

    private synchronized double spentToday() {
        startDayIfNew();
        return spentToday;
    }

    private synchronized double remaining() {
        return Math.min(caps.perRun() - spentThisRun, caps.perDay() - spentToday());
    }

    /** Whatever reads or adds to the day's total calls this first, since midnight may pass while no call is made. */
    private synchronized void startDayIfNew() {
        if (!day.equals(LocalDate.now(clock))) {
            day = LocalDate.now(clock);
            spentToday = 0;
            unsynced = 0;
        }
    }

    private Future<Void> syncPeriodically() {
        return sync().onComplete(done -> {
            if (redis != null && !closed) {
                redis.loop().execute(() -> redis.loop().schedule(SYNC_INTERVAL.toNanos(), this::syncPeriodically));
            }
        });
    }

    /** Adds what this replica has spent since the last sync to the day's total in Redis, and reads that total back. */
    private synchronized Future<Void> sync() {
        if (redis == null) {
            return Future.succeededFuture();
        }
        startDayIfNew();
        LocalDate syncedDay = day;
        double sent = unsynced;
        unsynced = 0;
        return redis.eval(
                        ADD_SCRIPT,
                        ReconnectingRedis.KEY_PREFIX + "spent:" + syncedDay,
                        BigDecimal.valueOf(sent).toPlainString())
                .onComplete(total -> onSynced(syncedDay, 0, total.toDouble()), failure -> onSynced(syncedDay, sent, 0))
                .<Void>mapEmpty()
                .otherwiseEmpty();
    }

    /** The day's total never falls, even if Redis has lost it. */
    private synchronized void onSynced(LocalDate syncedDay, double notSent, double total) {
        if (day.equals(syncedDay)) {
            unsynced += notSent;
            spentToday = Math.max(spentToday, total + unsynced);
        }
    }
}
