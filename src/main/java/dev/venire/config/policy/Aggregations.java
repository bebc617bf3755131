package dev.venire.config.policy;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Scale;
import dev.venire.v1.Criterion.Aggregation;

/**
 * How a policy's juries aggregate votes into an answer, for each type of scale. A criterion may override this.
 *
 * <p>The record's {@code toString} is part of the fingerprints in result files, so do not rename it or its components.
 *
 * @param supermajority the share of the votes that the {@code supermajority} aggregation needs
 */
public record Aggregations(Aggregation binary, Aggregation ordinal, Aggregation nominal, double supermajority) {
    static Aggregations read(Section section) {
        double supermajority =
                section.get("supermajority").map(Setting::fraction).orElse(2.0 / 3);
        if (supermajority <= 0.5) {
            throw section.invalid("supermajority", "must be more than 0.5");
        }
        return new Aggregations(
                read(section, "aggregation", Scale.Type.BINARY),
                read(section, "ordinal-aggregation", Scale.Type.ORDINAL),
                read(section, "nominal-aggregation", Scale.Type.NOMINAL),
                supermajority);
    }

    /**
     * The aggregation that applies to a criterion. A scale with options has no default answer for {@code unanimous} to
     * fall back on, so there it means the same as {@code abstain-on-disagreement}.
     */
    public Aggregation forCriterion(CompiledCriterion.Judged criterion) {
        Scale.Type type = criterion.scale().type();
        Aggregation policyDefault = type == Scale.Type.BINARY ? binary : type == Scale.Type.ORDINAL ? ordinal : nominal;
        Aggregation chosen = criterion.aggregation() == Aggregation.AGGREGATION_UNSPECIFIED
                ? policyDefault
                : criterion.aggregation();
        return chosen == Aggregation.UNANIMOUS && type != Scale.Type.BINARY
                ? Aggregation.ABSTAIN_ON_DISAGREEMENT
                : chosen;
    }

    private static Aggregation read(Section section, String key, Scale.Type type) {
        return section.get(key)
                .map(setting -> setting.choice(type.aggregations()))
                .orElse(type.aggregations().get(0));
    }
}
