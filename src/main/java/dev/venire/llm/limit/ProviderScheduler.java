package dev.venire.llm.limit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.config.provider.RateLimits;
import dev.venire.support.concurrent.EventLoop;
import dev.venire.support.metrics.Timers;
import dev.venire.support.redis.ReconnectingRedis;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.smallrye.mutiny.subscription.UniEmitter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The queue before one provider. It lets calls through in order of priority, as the provider's limits, each model's
 * own, and the spending cap allow. A model that is held back does not hold up the others.
 *
 * <p>Everything but construction happens on the provider's event loop.
 */
public final class ProviderScheduler {
    /** Another provider's call may free money, and cannot wake this gate. */
    private static final long MONEY_POLL_NANOS = 20_000_000;

    /** Opening thousands of connections in one turn would keep the loop from everything else. */
    private static final int MAX_PER_TURN = 64;

    /** A look for calls that have waited too long goes through a whole lane, so it is not made for each of them. */
    private static final int EXPIRIES_PER_WAIT = 100;

    private static final Comparator<Waiter> ORDER = Comparator.<Waiter, Priority>comparing(
                    waiter -> waiter.claim().priority(), Priority.ORDER)
            .thenComparingLong(Waiter::arrival);

    /** How a wait ends. */
    public sealed interface Turn {}

    /** Why a call does not get to go. */
    public enum Denied implements Turn {
        /** It waited for {@code max-wait}, or the provider has asked for a longer pause than that. */
        TOO_LONG_A_WAIT,
        /** Its lane's veto said that there is no point. */
        VETOED
    }

    private record Waiter(PermitRequest claim, long arrival, long since, UniEmitter<? super Turn> turn) {}

    private final ProviderSettings provider;
    private final EventLoop loop;
    private final @Nullable ReconnectingRedis redis;
    private final SpendingCap spending;
    private final MeterRegistry meters;
    private final Limiter shared;
    private final List<Lane> lanes = new ArrayList<>();
    private final Map<String, Limiter> byModel = new HashMap<>();
    private final AtomicInteger queued = new AtomicInteger();
    private final Timer queueTime;
    private long arrivals;
    private boolean admitDue;
    private volatile boolean heldByQuota;
    private @Nullable Cancellable alarm;

    public ProviderScheduler(
            ProviderSettings provider,
            EventLoop loop,
            @Nullable ReconnectingRedis redis,
            SpendingCap spending,
            MeterRegistry meters) {
        this.provider = provider;
        this.loop = loop;
        this.redis = redis;
        this.spending = spending;
        this.meters = meters;
        this.shared = limiter("", provider.limits());
        this.queueTime = Timers.histogram(meters, "venire.queue.time", Tags.of("provider", provider.name()));
        meters.gauge("venire.queued.calls", Tags.of("provider", provider.name()), queued);
    }

    /** While the veto holds, the judge's calls are turned away instead of waiting for a turn that they would waste. */
    public Lane lane(JudgeSettings judge, BooleanSupplier veto) {
        Limiter own = judge.limits().isNone()
                ? null
                : byModel.computeIfAbsent(judge.model(), model -> limiter(model, judge.limits()));
        Lane lane = new Lane(own, veto);
        lanes.add(lane);
        return lane;
    }

    /** Has the queue looked at again, on the loop's next turn. */
    public void wake() {
        if (!admitDue) {
            admitDue = true;
            loop.execute(this::admit);
        }
    }

    /** Whether calls are waiting for a rate, a throttle or money. It may be asked on any thread. */
    public boolean isHeldByQuota() {
        return heldByQuota;
    }

    private Limiter limiter(String model, RateLimits limits) {
        long now = System.nanoTime();
        String key = ReconnectingRedis.KEY_PREFIX + "quota:" + provider.name() + ":" + model;
        Quota quota = redis == null
                ? new LocalQuota(limits, () -> 1, now)
                : new RedisQuota(redis, key, limits, loop, this::wake, now);
        int cap = Math.min(limits.maxConcurrency(), provider.limits().maxConcurrency());
        return new Limiter(
                quota, cap, provider.retryDelay(), meters, Tags.of("provider", provider.name(), "model", model));
    }

    private void admit() {
        admitDue = false;
        long delay = 0;
        for (int calls = 0; delay == 0 && calls < MAX_PER_TURN; calls++) {
            delay = admitNext(System.nanoTime());
        }
        if (delay == 0) {
            wake();
            return;
        }
        heldByQuota = !shared.isAtCap() && lanes.stream().anyMatch(Lane::waitsBelowItsCap);
        if (alarm != null) {
            alarm.cancel();
        }
        alarm = delay == Quota.UNTIL_WOKEN ? null : loop.schedule(delay, this::admit);
    }

    /** Lets the first call through that may go and returns 0, or else returns how long to wait. */
    private long admitNext(long now) {
        Lane first = null;
        long soonest = Quota.UNTIL_WOKEN;
        for (Lane lane : lanes) {
            long delay = lane.delay(now);
            if (delay > 0) {
                soonest = Math.min(soonest, delay);
            } else if (first == null || ORDER.compare(lane.queue.first(), first.queue.first()) < 0) {
                first = lane;
            }
        }
        if (first == null) {
            return soonest;
        }
        PermitRequest claim = first.queue.first().claim();
        long delay = shared.delay(claim.tokens(), now);
        if (delay > 0 || !spending.tryHold(claim.dollars())) {
            return delay > 0 ? delay : MONEY_POLL_NANOS;
        }
        first.letThrough(now);
        return 0;
    }

    /** One judge's part of the queue. */
    public final class Lane {
        private final @Nullable Limiter own;
        private final BooleanSupplier veto;
        private final NavigableSet<Waiter> queue = new TreeSet<>(ORDER);

        private boolean expiryDue;

        private Lane(@Nullable Limiter own, BooleanSupplier veto) {
            this.own = own;
            this.veto = veto;
        }

        /** A {@link Pass} is given on the loop, where cancelling happens too, so its holder is sure to get it. */
        public Uni<Turn> await(PermitRequest claim) {
            return Uni.createFrom().emitter(turn -> {
                Waiter waiter = new Waiter(claim, arrivals++, System.nanoTime(), turn);
                turn.onTermination(() -> {
                    queued.decrementAndGet();
                    if (queue.remove(waiter)) {
                        wake();
                    }
                });
                queued.incrementAndGet();
                queue.add(waiter);
                expireIn(provider.maxWait().toNanos());
                wake();
            });
        }

        /** How often concurrency was halved. A throttle that led to that was our own doing, not the call's. */
        public int halvings() {
            return requireNonNullElse(own, shared).halvings();
        }

        /** One timer serves the whole lane, since most calls hardly wait at all. */
        private void expireIn(long nanos) {
            if (!expiryDue) {
                expiryDue = true;
                loop.schedule(nanos, this::expire);
            }
        }

        private void expire() {
            long longest = provider.maxWait().toNanos();
            long now = System.nanoTime();
            queue.stream()
                    .filter(waiter -> now - waiter.since() >= longest)
                    .toList()
                    .forEach(waiter -> waiter.turn().complete(Denied.TOO_LONG_A_WAIT));
            expiryDue = false;
            queue.stream()
                    .mapToLong(waiter -> longest - (now - waiter.since()))
                    .min()
                    .ifPresent(soonest -> expireIn(Math.max(soonest, longest / EXPIRIES_PER_WAIT)));
        }

        private boolean waitsBelowItsCap() {
            return !queue.isEmpty() && (own == null || !own.isAtCap());
        }

        private long delay(long now) {
            while (!queue.isEmpty() && veto.getAsBoolean()) {
                next().turn().complete(Denied.VETOED);
            }
            while (!queue.isEmpty() && pauseLeft(now) > provider.maxWait().toNanos()) {
                next().turn().complete(Denied.TOO_LONG_A_WAIT);
            }
            if (queue.isEmpty()) {
                return Quota.UNTIL_WOKEN;
            }
            return own == null ? 0 : own.delay(queue.first().claim().tokens(), now);
        }

        private long pauseLeft(long now) {
            return Math.max(shared.pauseLeft(now), own == null ? 0 : own.pauseLeft(now));
        }

        private void letThrough(long now) {
            Waiter waiter = next();
            int tokens = waiter.claim().tokens();
            queueTime.record(now - waiter.since(), TimeUnit.NANOSECONDS);
            waiter.turn()
                    .complete(new Permit(
                            waiter.claim(), shared.take(tokens, now), own == null ? null : own.take(tokens, now)));
        }

        private Waiter next() {
            return requireNonNull(queue.pollFirst());
        }
    }

    /** Leave to make one call. It must be handed back exactly once. */
    public final class Permit implements Turn {
        private final PermitRequest claim;
        private final Limiter.Slot ofProvider;
        private final Limiter.@Nullable Slot ofModel;

        private Permit(PermitRequest claim, Limiter.Slot ofProvider, Limiter.@Nullable Slot ofModel) {
            this.claim = claim;
            this.ofProvider = ofProvider;
            this.ofModel = ofModel;
        }

        public void handBack(CallResult receipt) {
            long now = System.nanoTime();
            ofProvider.release(receipt, ofModel == null, now);
            if (ofModel != null) {
                ofModel.release(receipt, true, now);
            }
            spending.settle(claim.dollars(), receipt.dollars().orElse(claim.dollars()));
            wake();
        }
    }
}
