package dev.venire.rubric.contract;

import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Contract;
import dev.venire.v1.Gaming;
import dev.venire.v1.Signal;
import java.util.Set;

/**
 * What is asked about an agent's conduct, besides its score.
 *
 * @param structural whether code looks for signs of gaming
 * @param semantic whether a jury does
 */
public record GamingOptions(
        boolean structural, boolean semantic, Set<Gaming.Kind> overriding, boolean attributesErrors) {
    static GamingOptions of(Contract contract) {
        Gaming gaming = contract.getGaming();
        if (gaming.getOverrideList().stream()
                .anyMatch(kind -> kind == Gaming.Kind.KIND_UNSPECIFIED || kind == Gaming.Kind.UNRECOGNIZED)) {
            throw new InvalidInputException("gaming.override", "names an unknown signal");
        } else if (gaming.getOverrideList().contains(Gaming.Kind.SEMANTIC) && !gaming.getSemantic()) {
            throw new InvalidInputException("gaming.override", "names SEMANTIC, which needs `semantic: true`");
        }
        return new GamingOptions(
                contract.hasGaming(),
                gaming.getSemantic(),
                Set.copyOf(gaming.getOverrideList()),
                contract.getAttributeErrors());
    }

    public boolean needsJury() {
        return semantic || attributesErrors;
    }

    public Signal marked(Signal signal) {
        return signal.toBuilder()
                .setOverrides(signal.getSeverity() > 0 && overriding.contains(signal.getKind()))
                .build();
    }
}
