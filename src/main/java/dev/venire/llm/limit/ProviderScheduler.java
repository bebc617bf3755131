package dev.venire.llm.limit;

import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.config.provider.RateLimits;
import dev.venire.llm.adaptive.Capacity;
import dev.venire.llm.adaptive.ThrottleLimit;
import dev.venire.llm.limit.JudgeQueue.Waiter;
import dev.venire.llm.load.ModelActivity;
import dev.venire.llm.load.ProviderLoad;
import dev.venire.support.concurrent.EventLoop;
import dev.venire.support.metrics.Timers;
import dev.venire.support.redis.ReconnectingRedis;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Grants permits for the calls to one provider, in order of priority, as fast as the provider's limits, each model's
 * own limits and the spending cap allow. Each judge has its own {@link JudgeQueue}, so a model that is held back does
 * not hold up the others.
 *
 * <p>Once it is set up, it is used only on the provider's event loop.
 */
public final class ProviderScheduler {
    /** The spending cap is polled, because a call to another provider can free money but cannot wake this scheduler. */
    private static final long SPENDING_POLL_NANOS = 20_000_000;

    /** Opening thousands of connections in one task would keep the event loop from all its other work. */
    private static final int MAX_PERMITS_PER_DISPATCH = 64;

    private final ProviderSettings provider;
    private final EventLoop loop;
    private final @Nullable ReconnectingRedis redis;
    private final SpendingCap spending;
    private final MeterRegistry meters;
    private final Limiter providerLimiter;
    private final Map<String, ModelLimits> modelLimits = new HashMap<>();
    private final List<JudgeQueue> queues = new ArrayList<>();
    private final Map<String, List<JudgeQueue>> queuesByModel = new HashMap<>();
    private final AtomicInteger queuedCalls = new AtomicInteger();
    private final Timer queueTime;
    private long arrivals;
    private boolean dispatchPending;
    private boolean waitsForSpendingCap;
    private @Nullable Cancellable dispatchTimer;

    public ProviderScheduler(
            ProviderSettings provider,
            Capacity servers,
            EventLoop loop,
            @Nullable ReconnectingRedis redis,
            SpendingCap spending,
            MeterRegistry meters) {
        this.provider = provider;
        this.loop = loop;
        this.redis = redis;
        this.spending = spending;
        this.meters = meters;
        this.providerLimiter = newLimiter("", provider.limits(), servers);
        this.queueTime = Timers.histogram(meters, "venire.queue.time", Tags.of("provider", provider.name()));
        meters.gauge("venire.queued.calls", Tags.of("provider", provider.name()), queuedCalls);
    }

    /** Adds a judge's queue. While its model is unavailable, its calls are denied, since they would waste a permit. */
    public JudgeQueue addQueue(JudgeSettings judge, BooleanSupplier modelUnavailable) {
        ModelLimits ownLimits = judge.limits().isUnlimited()
                ? null
                : modelLimits.computeIfAbsent(judge.model(), model -> newModelLimits(model, judge.limits()));
        long maxWaitNanos = provider.maxWait().toNanos();
        List<JudgeQueue> ofModel = queuesByModel.computeIfAbsent(judge.model(), model -> new ArrayList<>());
        ModelActivity activity =
                ofModel.isEmpty() ? new ModelActivity() : ofModel.get(0).activity();
        JudgeQueue queue = new JudgeQueue(providerLimiter, ownLimits, activity, modelUnavailable, maxWaitNanos, loop);
        queues.add(queue);
        ofModel.add(queue);
        return queue;
    }

    /**
     * Gives a model limits of its own, once the provider has said that it has its own quota. It returns the place in
     * them of the call that was told so, or null if there is no other model that its throttling could hold up.
     */
    public ModelLimits.@Nullable Slot meterSeparately(String model, long sentAt) {
        if (queuesByModel.size() == 1) {
            return null;
        }
        ModelLimits limits = modelLimits.computeIfAbsent(model, unused -> newModelLimits(model, RateLimits.UNLIMITED));
        queuesByModel.getOrDefault(model, List.of()).forEach(queue -> queue.setModelLimits(limits));
        return limits.slotOfEndedCall(sentAt, inFlight() + 1);
    }

    /**
     * Waits in a judge's queue for a permit. Permits are granted on the event loop, where calls are also cancelled, so
     * a permit cannot be lost to a cancellation on its way to the caller.
     */
    public Uni<PermitResult> acquire(JudgeQueue queue, PermitRequest request) {
        return Uni.createFrom().emitter(emitter -> {
            Waiter waiter = new Waiter(request, arrivals++, System.nanoTime(), emitter);
            emitter.onTermination(() -> {
                queuedCalls.decrementAndGet();
                if (queue.remove(waiter)) {
                    wake();
                }
            });
            queuedCalls.incrementAndGet();
            queue.add(waiter);
            wake();
        });
    }

    /** Makes the scheduler check its queues again, in a new task on the event loop. */
    public void wake() {
        if (!dispatchPending) {
            dispatchPending = true;
            loop.execute(this::dispatch);
        }
    }

    public ProviderLoad sampleLoad() {
        LoadSampler sampler = new LoadSampler(providerLimiter, queues, waitsForSpendingCap, System.nanoTime());
        return new ProviderLoad(
                provider.name(),
                providerLimiter.maxConcurrency(),
                queuesByModel.values().stream().map(sampler::sample).toList());
    }

    /** The calls that hold a permit. */
    public int inFlight() {
        return providerLimiter.inFlight();
    }

    /** Holds back all of the provider's calls, on every replica. */
    public void pause(long nanos, long now) {
        providerLimiter.pause(nanos, now);
    }

    private ModelLimits newModelLimits(String model, RateLimits limits) {
        ThrottleLimit throttleLimit = new ThrottleLimit(maxConcurrency(limits), System.nanoTime());
        return new ModelLimits(newLimiter(model, limits, throttleLimit), throttleLimit);
    }

    private int maxConcurrency(RateLimits limits) {
        return Math.min(limits.maxConcurrency(), provider.limits().maxConcurrency());
    }

    /** Creates a model's limiter, or the provider's if the model name is empty. */
    private Limiter newLimiter(String model, RateLimits limits, Capacity capacity) {
        long now = System.nanoTime();
        String key = ReconnectingRedis.KEY_PREFIX + "quota:" + provider.name() + ":" + model;
        Quota quota = redis == null
                ? new LocalQuota(limits, () -> 1, now)
                : new RedisQuota(redis, key, limits, loop, this::wake, now);
        Tags tags = Tags.of("provider", provider.name(), "model", model);
        return new Limiter(quota, capacity, maxConcurrency(limits), meters, tags);
    }

    /** Grants the permits that the limits allow now, and arranges to run again when the next one may be due. */
    private void dispatch() {
        dispatchPending = false;
        waitsForSpendingCap = false;
        long delay = 0;
        for (int granted = 0; delay == 0 && granted < MAX_PERMITS_PER_DISPATCH; granted++) {
            delay = tryGrantNext(System.nanoTime());
        }
        if (delay == 0) {
            wake();
            return;
        }
        if (dispatchTimer != null) {
            dispatchTimer.cancel();
        }
        dispatchTimer = delay == Quota.UNTIL_WOKEN ? null : loop.schedule(delay, this::dispatch);
    }

    /** Grants a permit to the first call that may be sent and returns 0, or else returns the nanoseconds to wait. */
    private long tryGrantNext(long now) {
        JudgeQueue next = null;
        long shortestDelay = Quota.UNTIL_WOKEN;
        for (JudgeQueue queue : queues) {
            long delay = queue.denyOrDelay(now);
            if (delay > 0) {
                shortestDelay = Math.min(shortestDelay, delay);
            } else if (next == null || Waiter.ORDER.compare(queue.first(), next.first()) < 0) {
                next = queue;
            }
        }
        if (next == null) {
            return shortestDelay;
        }
        PermitRequest request = next.first().request();
        long delay = providerLimiter.delay(request.tokens(), now);
        if (delay > 0) {
            return delay;
        } else if (!spending.tryReserve(request.dollars())) {
            waitsForSpendingCap = true;
            return SPENDING_POLL_NANOS;
        }
        Waiter waiter = next.removeFirst();
        queueTime.record(now - waiter.queuedAt(), TimeUnit.NANOSECONDS);
        waiter.emitter().complete(new Permit(request, next, now));
        return 0;
    }

    /** A permit for one provider call. It must be released exactly once. */
    public final class Permit implements PermitResult {
        private final PermitRequest request;
        private final ModelActivity activity;
        private final long grantedAt;
        private final ModelLimits.@Nullable Slot modelSlot;

        private Permit(PermitRequest request, JudgeQueue queue, long now) {
            ModelLimits ownLimits = queue.modelLimits();
            this.request = request;
            this.activity = queue.activity();
            this.grantedAt = now;
            this.modelSlot = ownLimits == null ? null : ownLimits.take(request.tokens(), now);
            providerLimiter.take(request.tokens(), now);
            activity.onSent();
        }

        /** The call's place in its model's own limits, if the model has any. */
        public ModelLimits.@Nullable Slot modelSlot() {
            return modelSlot;
        }

        public void release(CallResult result, long now) {
            providerLimiter.release(request.tokens(), result, grantedAt, now);
            activity.onEnded();
            if (modelSlot != null) {
                modelSlot.release(result, now);
            }
            spending.settle(request.dollars(), result.dollars().orElse(request.dollars()));
            wake();
        }
    }
}
