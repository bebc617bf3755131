package dev.venire.grading.jury;

import dev.venire.config.policy.Aggregations;
import dev.venire.config.policy.PolicySettings;
import dev.venire.config.policy.TuningSettings;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A policy as it applies to one request. The juries and rules may differ from those in the settings, for example
 * because the request excludes a model family.
 *
 * @param jury the jury that is asked first
 * @param escalateTo the jury that is asked when the first does not agree enough
 */
public record Policy(
        PolicySettings settings,
        Jury jury,
        @Nullable Jury escalateTo,
        Aggregations aggregations,
        @Nullable TuningSettings tuning) {

    public static Policy of(PolicySettings settings) {
        return new Policy(
                settings,
                Jury.of(settings.jury()),
                settings.escalateTo() == null ? null : Jury.of(settings.escalateTo()),
                settings.aggregations(),
                settings.tuning());
    }

    public Stream<Jury> juries() {
        return Stream.concat(Stream.of(jury), Stream.ofNullable(escalateTo));
    }

    /**
     * Excludes the judges of these model families, since they would favour their own family's submissions. Blank names
     * are ignored.
     */
    public Policy excluding(List<String> families) {
        if (families.stream().allMatch(String::isBlank)) {
            return this;
        }
        return with(
                jury.excluding(families, settings.alternates()),
                escalateTo == null ? null : escalateTo.excluding(families, settings.alternates()),
                aggregations);
    }

    public Policy withSupermajority(double share) {
        return with(
                jury,
                escalateTo,
                new Aggregations(aggregations.binary(), aggregations.ordinal(), aggregations.nominal(), share));
    }

    /**
     * Everything in the policy that can change a grade. Result files store its hash, so it must stay the same for any
     * existing configuration.
     */
    public String identity() {
        return List.of(
                        settings.name(),
                        juries().map(Jury::identity).toList(),
                        settings.escalateBelow(),
                        settings.lazy(),
                        settings.dropFailedVotes(),
                        settings.fallBack(),
                        aggregations,
                        settings.sampling().identity(),
                        tuning == null ? "" : tuning.rule().policy())
                .toString();
    }

    /** Drops the tuning if anything changes, since it holds only for the juries and rules that it was fitted to. */
    private Policy with(Jury first, @Nullable Jury second, Aggregations rules) {
        boolean unchanged = first.equals(jury) && Objects.equals(second, escalateTo) && rules.equals(aggregations);
        return new Policy(settings, first, second, rules, unchanged ? tuning : null);
    }
}
