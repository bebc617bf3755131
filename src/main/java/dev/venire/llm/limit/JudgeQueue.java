package dev.venire.llm.limit;

import static java.util.Objects.requireNonNull;

import dev.venire.llm.limit.PermitResult.Denied;
import dev.venire.llm.load.ModelActivity;
import dev.venire.support.concurrent.EventLoop;
import io.smallrye.mutiny.subscription.UniEmitter;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The calls of one judge that are waiting for a permit from the {@link ProviderScheduler}, in order of priority. The
 * queue itself denies calls that wait too long, and all calls while the model is unavailable. It is used only on the
 * provider's event loop.
 */
public final class JudgeQueue {
    /** Finding expired calls scans the whole queue, so it is done at most this many times per {@code max-wait}. */
    private static final int MAX_EXPIRY_SCANS = 100;

    /** A waiting call. Its arrival number counts across the whole provider, and breaks ties in priority. */
    record Waiter(PermitRequest request, long arrival, long queuedAt, UniEmitter<? super PermitResult> emitter) {
        static final Comparator<Waiter> ORDER = Comparator.<Waiter, Priority>comparing(
                        waiter -> waiter.request().priority(), Priority.ORDER)
                .thenComparingLong(Waiter::arrival);
    }

    private final Limiter providerLimiter;
    private @Nullable ModelLimits modelLimits;
    private final ModelActivity activity;
    private final BooleanSupplier modelUnavailable;
    private final long maxWaitNanos;
    private final EventLoop loop;
    private final NavigableSet<Waiter> waiters = new TreeSet<>(Waiter.ORDER);
    private boolean expiryScheduled;

    JudgeQueue(
            Limiter providerLimiter,
            @Nullable ModelLimits modelLimits,
            ModelActivity activity,
            BooleanSupplier modelUnavailable,
            long maxWaitNanos,
            EventLoop loop) {
        this.providerLimiter = providerLimiter;
        this.modelLimits = modelLimits;
        this.activity = activity;
        this.modelUnavailable = modelUnavailable;
        this.maxWaitNanos = maxWaitNanos;
        this.loop = loop;
    }

    /** The counts of the model's calls, which all its judges share. */
    public ModelActivity activity() {
        return activity;
    }

    /** The limits of this judge's model, if it has its own. */
    @Nullable
    ModelLimits modelLimits() {
        return modelLimits;
    }

    void setModelLimits(ModelLimits limits) {
        modelLimits = limits;
    }

    void add(Waiter waiter) {
        waiters.add(waiter);
        scheduleExpiry(maxWaitNanos);
    }

    boolean remove(Waiter waiter) {
        return waiters.remove(waiter);
    }

    Waiter first() {
        return waiters.first();
    }

    Waiter removeFirst() {
        return requireNonNull(waiters.pollFirst());
    }

    int size() {
        return waiters.size();
    }

    /** Denies the calls that would wait in vain, and returns how long the model's own limits delay the next one. */
    long denyOrDelay(long now) {
        while (!waiters.isEmpty() && modelUnavailable.getAsBoolean()) {
            removeFirst().emitter().complete(Denied.MODEL_UNAVAILABLE);
        }
        while (!waiters.isEmpty() && pauseLeft(now) > maxWaitNanos) {
            removeFirst().emitter().complete(Denied.WAIT_TOO_LONG);
        }
        if (waiters.isEmpty()) {
            return Quota.UNTIL_WOKEN;
        }
        return modelLimits == null
                ? 0
                : modelLimits.limiter().delay(first().request().tokens(), now);
    }

    private long pauseLeft(long now) {
        return Math.max(
                providerLimiter.pauseLeft(now),
                modelLimits == null ? 0 : modelLimits.limiter().pauseLeft(now));
    }

    /** One timer serves the whole queue, because most calls hardly wait at all. */
    private void scheduleExpiry(long nanos) {
        if (!expiryScheduled) {
            expiryScheduled = true;
            loop.schedule(nanos, this::denyExpired);
        }
    }

    private void denyExpired() {
        long now = System.nanoTime();
        waiters.stream()
                .filter(waiter -> now - waiter.queuedAt() >= maxWaitNanos)
                .toList()
                .forEach(waiter -> waiter.emitter().complete(Denied.WAIT_TOO_LONG));
        expiryScheduled = false;
        waiters.stream()
                .mapToLong(waiter -> maxWaitNanos - (now - waiter.queuedAt()))
                .min()
                .ifPresent(soonest -> scheduleExpiry(Math.max(soonest, maxWaitNanos / MAX_EXPIRY_SCANS)));
    }
}
