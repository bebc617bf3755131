package dev.venire.llm.limit;

import static java.util.stream.Collectors.groupingBy;

import dev.venire.llm.load.ModelActivity;
import dev.venire.llm.load.ModelLoad;
import java.util.Collection;
import java.util.List;

/** Reads from a provider's queues and limiters how many of the waiting calls lack only a slot. */
record LoadSampler(Limiter providerLimiter, boolean waitsForSpendingCap, long now) {

    /** A model's queue, as far as the model's own limits let it through. */
    private record Demand(ModelActivity activity, int slots, int queued, double wanted, boolean isHeldBack) {}

    List<ModelLoad> sample(Collection<JudgeQueue> queues) {
        List<Demand> models = queues.stream().collect(groupingBy(JudgeQueue::activity)).values().stream()
                .map(this::demandOf)
                .toList();
        boolean isHeldBack = waitsForSpendingCap || providerLimiter.isHeldBack(now);
        double wanted = models.stream().mapToDouble(Demand::wanted).sum();
        double fraction = isHeldBack ? 0 : providerLimiter.fractionWithinQuota(wanted);
        return models.stream().map(model -> loadOf(model, fraction, isHeldBack)).toList();
    }

    /** The queues are those of the judges that share a model and its limits. */
    private Demand demandOf(List<JudgeQueue> queues) {
        JudgeQueue first = queues.get(0);
        int queued = queues.stream().mapToInt(JudgeQueue::size).sum();
        ModelLimits own = first.modelLimits();
        if (own == null) {
            return new Demand(first.activity(), providerLimiter.maxConcurrency(), queued, queued, false);
        }
        Limiter limiter = own.limiter();
        boolean isHeldBack = limiter.isHeldBack(now);
        double wanted = isHeldBack ? 0 : queued * limiter.fractionWithinQuota(queued);
        return new Demand(first.activity(), limiter.maxConcurrency(), queued, wanted, isHeldBack);
    }

    private ModelLoad loadOf(Demand model, double providerFraction, boolean isProviderHeldBack) {
        ModelActivity activity = model.activity();
        return new ModelLoad(
                activity,
                now,
                model.slots(),
                activity.inFlight() + model.queued() + activity.delayed(),
                activity.inFlight() + providerFraction * model.wanted(),
                model.queued() > 0 && (model.isHeldBack() || isProviderHeldBack));
    }
}
