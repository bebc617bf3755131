package dev.venire.llm.load;

import java.util.List;

/**
 * One provider's calls at one moment.
 *
 * @param slots its {@code max-concurrency}
 */
public record ProviderLoad(String provider, int slots, List<ModelLoad> models) {

    /** The scalable calls for each slot, under the provider's limit or a model's own, whichever is fuller. */
    public double callsPerSlot() {
        double all = models.stream().mapToDouble(ModelLoad::scalableCalls).sum() / slots;
        return models.stream()
                .mapToDouble(model -> model.scalableCalls() / model.slots())
                .reduce(all, Math::max);
    }
}
