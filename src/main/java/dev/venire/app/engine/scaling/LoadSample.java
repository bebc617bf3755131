package dev.venire.app.engine.scaling;

import dev.venire.llm.load.ModelLoad;
import dev.venire.llm.load.ProviderLoad;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * This replica's load at one moment, and the saturations that follow from it. A saturation of 1 means that a resource
 * is exactly full, and one of 2 that as much work again is waiting which another replica could do.
 *
 * @param admissionUsed the fraction of the admission limit that is in use
 * @param turnsWorkAway whether admission refuses work, or keeps a stream or a batch waiting
 * @param cpuUsed the fraction of the processors, or of the busiest event loop, that is in use
 */
record LoadSample(List<ProviderLoad> providers, double admissionUsed, boolean turnsWorkAway, double cpuUsed) {

    /**
     * A stream shows only its next few rounds of calls, and a refusal shows nothing of what is behind it. With this cap
     * a long queue asks for as many replicas whichever way it came.
     */
    static final double MAX_SATURATION = 4;

    /** If fewer of the calls than this are scalable, admission is full because of a quota or an outage. */
    private static final double MIN_SCALABLE_SHARE = 0.75;

    private static final double CPU_TARGET = 0.7;
    private static final double CPU_EXHAUSTED = 0.9;

    /** How many replicas this one's work would fill. */
    double demand() {
        double slots = providers.stream().mapToDouble(LoadSample::slots).max().orElse(0);
        return Math.max(slots, Math.max(admission(), cpu()));
    }

    double slots(String provider) {
        return providers.stream()
                .filter(load -> load.provider().equals(provider))
                .mapToDouble(LoadSample::slots)
                .sum();
    }

    double admission() {
        double scalable = shareOfCalls(ModelLoad::scalableCalls);
        return (turnsWorkAway && scalable >= MIN_SCALABLE_SHARE) ? MAX_SATURATION : admissionUsed * scalable;
    }

    double cpu() {
        return cpuUsed >= CPU_EXHAUSTED ? MAX_SATURATION : cpuUsed / CPU_TARGET;
    }

    /** The share of the calls whose models neither wait for a shared limit, nor have only calls that have failed. */
    double shareNotHeldBack() {
        return shareOfCalls(model -> (model.isHeldBack() || model.sendable() == 0) ? 0 : model.calls());
    }

    /** Work that makes no calls cannot be waiting for a provider, so then the share is 1. */
    private double shareOfCalls(ToDoubleFunction<ModelLoad> part) {
        List<ModelLoad> models =
                providers.stream().flatMap(load -> load.models().stream()).toList();
        int calls = models.stream().mapToInt(ModelLoad::calls).sum();
        return calls == 0 ? 1 : models.stream().mapToDouble(part).sum() / calls;
    }

    private static double slots(ProviderLoad load) {
        return Math.min(MAX_SATURATION, load.callsPerSlot());
    }
}
