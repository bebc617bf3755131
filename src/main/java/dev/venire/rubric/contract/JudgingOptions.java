package dev.venire.rubric.contract;

import dev.venire.rubric.checks.Check;
import dev.venire.rubric.checks.CheckedText;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Blend;
import dev.venire.v1.Criterion;
import dev.venire.v1.Evidence.Part;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a judged criterion is heard.
 *
 * @param sees what its judges are shown; empty for the output and all the evidence that there is
 * @param grounded whether they reason in steps and cite the diff
 * @param gate a check that must be met before any judge is asked
 * @param heuristic a check whose degree is blended with their verdict
 */
public record JudgingOptions(
        List<Part> sees,
        boolean grounded,
        @Nullable Check gate,
        @Nullable Check heuristic,
        double heuristicWeight,
        boolean juryOverrules) {
    public static final JudgingOptions PLAIN = seeing();

    private static final double MAX_GAP = 0.5;

    public static JudgingOptions seeing(Part... parts) {
        return new JudgingOptions(List.of(parts), false, null, null, 0, false);
    }

    static JudgingOptions of(Criterion criterion) {
        if (criterion.getSeesList().stream()
                .anyMatch(part -> part == Part.PART_UNSPECIFIED || part == Part.UNRECOGNIZED)) {
            throw new InvalidInputException("sees", "names an unknown part");
        } else if (criterion.getGrounded() && criterion.getOptionsCount() > 0) {
            throw new InvalidInputException("grounded", "is for criteria without options");
        } else if (criterion.hasBlend() && !criterion.getBlend().hasWeight()) {
            throw new InvalidInputException("blend.weight", "is required");
        } else if (criterion.getBlend().getWeight() == 1
                && !criterion.getBlend().getJuryOverrules()) {
            throw new InvalidInputException("blend.weight", "must be below 1, or the judges would be paid for nothing");
        }
        Blend blend = criterion.getBlend();
        return new JudgingOptions(
                criterion.getSeesList().stream().distinct().sorted().toList(),
                criterion.getGrounded(),
                criterion.hasGate() ? Fields.one("gate", () -> onlyCheck(criterion.getGate())) : null,
                criterion.hasBlend() ? Fields.one("blend.heuristic", () -> onlyCheck(blend.getHeuristic())) : null,
                ScoringRules.fraction("blend.weight", blend.getWeight()),
                blend.getJuryOverrules());
    }

    JudgingOptions given(String referenceAnswer) {
        return new JudgingOptions(
                sees,
                grounded,
                gate == null ? null : Fields.one("gate", () -> gate.given(referenceAnswer)),
                heuristic == null ? null : Fields.one("blend.heuristic", () -> heuristic.given(referenceAnswer)),
                heuristicWeight,
                juryOverrules);
    }

    boolean needsEvidence() {
        return sees.stream().anyMatch(part -> part != Part.OUTPUT && part != Part.THINKING);
    }

    /** What the gate found, if it is shut. Without its evidence, code does not know, and the jury is asked. */
    public Optional<Check.Finding> shutGate(CheckedText text) {
        return findingOf(gate, text).filter(finding -> !finding.met());
    }

    public Optional<Double> heuristicOf(CheckedText text) {
        return findingOf(heuristic, text).map(Check.Finding::degree);
    }

    /** In decimal, so that 0.7 and 0.3 of two full marks make a full mark. */
    double blend(double degree, double jury) {
        BigDecimal weight = BigDecimal.valueOf(heuristicWeight);
        return juryOverrules && Math.abs(degree - jury) > MAX_GAP
                ? jury
                : weight.multiply(BigDecimal.valueOf(degree))
                        .add(BigDecimal.ONE.subtract(weight).multiply(BigDecimal.valueOf(jury)))
                        .doubleValue();
    }

    private static Optional<Check.Finding> findingOf(@Nullable Check check, CheckedText text) {
        return Optional.ofNullable(check)
                .filter(own -> own.missingFrom(text.evidence()).isEmpty())
                .map(own -> own.apply(text));
    }

    private static Check onlyCheck(Criterion holder) {
        if (holder.hasRequirement() || holder.getAllFields().size() != 1) {
            throw new InvalidInputException(
                    "",
                    "must hold one code check and nothing else, such as {\"evidence\": {\"kind\": \"VERIFY_PASSED\"}}");
        }
        return Check.of(holder);
    }
}
