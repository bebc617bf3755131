package dev.venire.config.policy;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Scale;
import dev.venire.v1.Criterion.Aggregation;

/**
 * How a policy's juries turn votes into an answer, for each kind of criterion that does not say so itself.
 *
 * @param supermajority the share of the votes that {@code supermajority} needs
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

    /** Where there are options, unanimity has no side to lean to, and is the same as abstaining on disagreement. */
    public Aggregation of(CompiledCriterion.Judged criterion) {
        Scale.Type type = criterion.scale().type();
        Aggregation usual = type == Scale.Type.BINARY ? binary : type == Scale.Type.ORDINAL ? ordinal : nominal;
        Aggregation chosen =
                criterion.aggregation() == Aggregation.AGGREGATION_UNSPECIFIED ? usual : criterion.aggregation();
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
