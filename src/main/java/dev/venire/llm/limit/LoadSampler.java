package dev.venire.llm.limit;

import dev.venire.llm.load.ModelActivity;
import dev.venire.llm.load.ModelLoad;
import java.util.Collection;
import java.util.List;

/** Reads from a provider's queues and limiters how many of the waiting calls lack only a slot. */
final class LoadSampler {

    private final Limiter providerLimiter;
    private final boolean isProviderHeldBack;
    private final double providerFraction;
    private final long now;

    LoadSampler(Limiter providerLimiter, Collection<JudgeQueue> queues, boolean waitsForSpendingCap, long now) {
        this.providerLimiter = providerLimiter;
        this.isProviderHeldBack = waitsForSpendingCap || providerLimiter.isHeldBack(now);
        this.providerFraction = providerLimiter.fractionWithinQuota(queued(queues));
        this.now = now;
    }

    /** Samples one model, given the queues of all its judges. */
    ModelLoad sample(List<JudgeQueue> queues) {
        int queued = queued(queues);
        int slots = providerLimiter.maxConcurrency();
        boolean isHeldBack = queued > 0 && isProviderHeldBack;
        double fraction = providerFraction;
        for (JudgeQueue queue : queues) {
            ModelLimits own = queue.modelLimits();
            if (own != null) {
                slots = own.limiter().maxConcurrency();
                isHeldBack |= queued > 0 && own.limiter().isHeldBack(now);
                fraction = Math.min(fraction, own.limiter().fractionWithinQuota(queued));
            }
        }
        ModelActivity activity = queues.get(0).activity();
        int calls = activity.inFlight() + queued + activity.delayed();
        double sendable = activity.inFlight() + (isHeldBack ? 0 : fraction * queued);
        return new ModelLoad(activity, now, slots, calls, sendable, isHeldBack);
    }

    private static int queued(Collection<JudgeQueue> queues) {
        return queues.stream().mapToInt(JudgeQueue::size).sum();
    }
}
