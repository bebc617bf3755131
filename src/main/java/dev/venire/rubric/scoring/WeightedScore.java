package dev.venire.rubric.scoring;

import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.ScoringRules;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.ScoreBounds;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/** Turns the results of some criteria into a score, or into the bounds of one. */
final class WeightedScore {
    /** A criterion and how it was decided. */
    record Entry(CompiledCriterion criterion, CriterionResult result) {
        /** What it would earn if this were the jury's value. */
        Points at(double value) {
            return Points.of(criterion.weight(), criterion.valueWith(result, value));
        }

        /** What it would earn with the answer that moves the score furthest in a direction. */
        Points atEnd(int direction) {
            return criterion.scale().values().stream()
                    .map(this::at)
                    .max(Comparator.comparing(points -> points.earned().multiply(BigDecimal.valueOf(direction))))
                    .orElseThrow();
        }
    }

    private final ScoringRules rules;
    private final List<Entry> entries;
    private final boolean onlyPenalties;

    WeightedScore(ScoringRules rules, List<Entry> entries) {
        this.rules = rules;
        this.entries = entries;
        this.onlyPenalties =
                entries.stream().noneMatch(entry -> entry.criterion().weight() > 0);
    }

    /** The sums, unless a criterion is undecided or nothing that counts could be assessed. */
    Optional<Points> points() {
        if (!entries.stream().allMatch(entry -> entry.result().hasVerdict())) {
            return Optional.empty();
        }
        return Optional.of(sum(this::points)).filter(points -> outOf(points).signum() > 0);
    }

    double score(Points points, double lengthPenalty) {
        BigDecimal score = ratio(points);
        double penalised =
                (lengthPenalty == 0 ? score : score.subtract(BigDecimal.valueOf(lengthPenalty))).doubleValue();
        return rules.unclamped() ? Math.max(-Double.MAX_VALUE, penalised) : Math.max(0, penalised);
    }

    /** The range of the score over all that the open criteria could have come to. */
    ScoreBounds bounds(Predicate<CriterionResult> open, double lengthPenalty) {
        return ScoreBounds.newBuilder()
                .setLow(extreme(open, -1, lengthPenalty))
                .setHigh(extreme(open, 1, lengthPenalty))
                .build();
    }

    /**
     * Skipping a criterion changes the divisor too, so each open one cannot simply take its worst or best value. This
     * is Dinkelbach's method: choose what pulls furthest from the current ratio, until that moves it no more.
     */
    private double extreme(Predicate<CriterionResult> open, int direction, double lengthPenalty) {
        Points best = sum(entry -> open.test(entry.result()) ? entry.atEnd(direction) : points(entry));
        if (outOf(best).signum() == 0) {
            return score(
                    onlyPenalties ? Points.of(-1, direction < 0 ? 1 : 0) : Points.of(1, direction < 0 ? 0 : 1),
                    lengthPenalty);
        }
        while (true) {
            BigDecimal current = ratio(best);
            Comparator<Points> pull = Comparator.comparing(points ->
                    earned(points).subtract(current.multiply(outOf(points))).multiply(BigDecimal.valueOf(direction)));
            Points next = sum(entry -> open.test(entry.result())
                    ? Collections.max(List.of(entry.atEnd(direction), unassessed(entry)), pull)
                    : points(entry));
            if (outOf(next).signum() == 0 || ratio(next).compareTo(current) != direction) {
                return score(best, lengthPenalty);
            }
            best = next;
        }
    }

    private Points sum(Function<Entry, Points> points) {
        return entries.stream().map(points).reduce(Points.NONE, Points::plus);
    }

    private Points points(Entry entry) {
        return entry.result().hasValue()
                ? Points.of(entry.criterion().weight(), entry.result().getValue())
                : unassessed(entry);
    }

    private Points unassessed(Entry entry) {
        return switch (rules.cannotAssess()) {
            case SKIP -> Points.NONE;
            case ZERO -> entry.at(0);
            case PARTIAL -> entry.at(entry.criterion().weight() > 0 ? rules.partialCredit() : 0);
            default -> entry.atEnd(-1);
        };
    }

    private BigDecimal ratio(Points points) {
        return earned(points).divide(outOf(points), MathContext.DECIMAL128);
    }

    private BigDecimal earned(Points points) {
        return onlyPenalties ? points.penalty().add(points.earned()) : points.earned();
    }

    /** The formula is chosen by the criteria, not by what is left after skipping: that could pay 1 for nothing. */
    private BigDecimal outOf(Points points) {
        return onlyPenalties ? points.penalty() : points.credit();
    }
}
