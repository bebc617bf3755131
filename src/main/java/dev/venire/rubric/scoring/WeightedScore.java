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
import java.util.stream.IntStream;

/** Computes the weighted score of some criteria's results or, if some are undecided, the bounds of that score. */
final class WeightedScore {
    /** A criterion and its result. */
    record Entry(CompiledCriterion criterion, CriterionResult result) {
        /** The points that the criterion would earn if the jury gave this value. */
        Points pointsFor(double value) {
            return Points.of(criterion.weight(), criterion.blendedValue(result, value));
        }

        /** The answer that moves the score furthest in a direction: 1 for up, or -1 for down. */
        int extremeStep(int direction) {
            List<Double> values = criterion.scale().values();
            return IntStream.range(0, values.size())
                    .boxed()
                    .max(Comparator.comparing(
                            step -> pointsFor(values.get(step)).earned().multiply(BigDecimal.valueOf(direction))))
                    .orElseThrow();
        }

        Points extremePoints(int direction) {
            return pointsFor(criterion.scale().values().get(extremeStep(direction)));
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

    /** Returns the sums. It is empty if a criterion is undecided, or if no criterion that counts could be assessed. */
    Optional<Points> points() {
        if (!entries.stream().allMatch(entry -> entry.result().hasVerdict())) {
            return Optional.empty();
        }
        return Optional.of(sum(this::points))
                .filter(points -> denominator(points).signum() > 0);
    }

    double score(Points points, double lengthPenalty) {
        BigDecimal score = ratio(points);
        double penalised =
                (lengthPenalty == 0 ? score : score.subtract(BigDecimal.valueOf(lengthPenalty))).doubleValue();
        return rules.unclamped() ? Math.max(-Double.MAX_VALUE, penalised) : Math.max(0, penalised);
    }

    /** The lowest and highest score over all possible outcomes of the results that are {@code undecided}. */
    ScoreBounds bounds(Predicate<CriterionResult> undecided, double lengthPenalty) {
        return ScoreBounds.newBuilder()
                .setLow(extremeScore(undecided, -1, lengthPenalty))
                .setHigh(extremeScore(undecided, 1, lengthPenalty))
                .build();
    }

    /**
     * The lowest (direction -1) or highest (direction 1) possible score. An undecided criterion cannot simply take its
     * worst or best value, because skipping it would change the denominator too. This is Dinkelbach's method: give each
     * one the outcome that pulls furthest from the current ratio, and repeat until the ratio stops moving.
     */
    private double extremeScore(Predicate<CriterionResult> undecided, int direction, double lengthPenalty) {
        Points best = sum(entry -> undecided.test(entry.result()) ? entry.extremePoints(direction) : points(entry));
        if (denominator(best).signum() == 0) {
            return score(
                    onlyPenalties ? Points.of(-1, direction < 0 ? 1 : 0) : Points.of(1, direction < 0 ? 0 : 1),
                    lengthPenalty);
        }
        while (true) {
            BigDecimal current = ratio(best);
            Comparator<Points> pull = Comparator.comparing(points -> numerator(points)
                    .subtract(current.multiply(denominator(points)))
                    .multiply(BigDecimal.valueOf(direction)));
            Points next = sum(entry -> undecided.test(entry.result())
                    ? Collections.max(List.of(entry.extremePoints(direction), unassessed(entry)), pull)
                    : points(entry));
            if (denominator(next).signum() == 0 || ratio(next).compareTo(current) != direction) {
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
            case ZERO -> entry.pointsFor(0);
            case PARTIAL -> entry.pointsFor(entry.criterion().weight() > 0 ? rules.partialCredit() : 0);
            default -> entry.extremePoints(-1);
        };
    }

    private BigDecimal ratio(Points points) {
        return numerator(points).divide(denominator(points), MathContext.DECIMAL128);
    }

    private BigDecimal numerator(Points points) {
        return onlyPenalties ? points.penalty().add(points.earned()) : points.earned();
    }

    /**
     * The score's denominator. The formula depends on all the criteria, not on those left after skipping: otherwise a
     * submission could score 1 without earning anything.
     */
    private BigDecimal denominator(Points points) {
        return onlyPenalties ? points.penalty() : points.credit();
    }
}
