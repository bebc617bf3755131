package dev.venire.rubric.voting;

import dev.venire.rubric.trace.Failures;
import dev.venire.v1.Criterion.Aggregation;
import dev.venire.v1.Vote;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The rule that turns one jury's votes on one criterion into an answer.
 *
 * @param supermajority the share of the votes that {@code SUPERMAJORITY} needs
 * @param values the value of each step of the scale
 * @param penalty whether a higher value lowers the score
 * @param weights the weight of each judge, in the jury's order
 * @param dropFailed whether a judge whose vote failed is left out of the jury, instead of counting as an unknown vote
 */
public record VoteAggregator(
        Aggregation aggregation,
        double supermajority,
        List<Double> values,
        boolean penalty,
        List<Double> weights,
        boolean dropFailed) {
    /** Sums that are this close count as a tie, so that 0.1 + 0.2 does not beat 0.3. */
    private static final double TIE_TOLERANCE = 1e-9;

    private static final int MET = 0;
    private static final int UNMET = 1;

    public int abstention() {
        return values.size();
    }

    /** Whether this vote counts as unknown. Even when failed votes are dropped, one that a budget stopped is not. */
    public boolean isUnknown(Vote vote) {
        return !vote.hasVerdict() && (!dropFailed || Failures.isBudgetExhausted(vote.getFailure()));
    }

    VoteAggregator withWeights(List<Double> otherWeights) {
        return new VoteAggregator(aggregation, supermajority, values, penalty, otherWeights, dropFailed);
    }

    /** Returns a whole jury's answer, from the number and the total weight of the judges who gave each answer. */
    int decide(int[] counts, double[] weightSums) {
        int voters = Arrays.stream(counts, 0, abstention()).sum();
        if (voters == 0 || counts[abstention()] > voters) {
            return abstention();
        }
        IntPredicate chosen = step -> counts[step] > 0;
        int mode = best(step -> counts[step]);
        return switch (aggregation) {
            case WEIGHTED, WEIGHTED_MODE ->
                best(step -> weightSums[step] / Arrays.stream(weightSums).sum());
            case ANY -> chosen.test(MET) ? MET : UNMET;
            case UNANIMOUS -> chosen.test(UNMET) ? UNMET : MET;
            case ABSTAIN_ON_DISAGREEMENT -> counts[mode] == voters ? mode : abstention();
            case SUPERMAJORITY -> counts[mode] >= supermajority * voters - TIE_TOLERANCE ? mode : abstention();
            case MEAN -> nearest(mean(step -> counts[step]));
            case WEIGHTED_MEAN -> nearest(mean(step -> weightSums[step]));
            case MEDIAN -> nearest(median(counts, voters));
            case MIN -> best(step -> chosen.test(step) ? -values.get(step) : -2);
            case MAX -> best(step -> chosen.test(step) ? values.get(step) : -2);
            default -> mode;
        };
    }

    private double mean(IntToDoubleFunction weight) {
        return steps().mapToDouble(step -> weight.applyAsDouble(step) * values.get(step))
                        .sum()
                / steps().mapToDouble(weight).sum();
    }

    private double median(int[] counts, int voters) {
        double[] sorted = steps().flatMap(step -> IntStream.generate(() -> step).limit(counts[step]))
                .mapToDouble(values::get)
                .sorted()
                .toArray();
        return (sorted[(voters - 1) / 2] + sorted[voters / 2]) / 2;
    }

    private int nearest(double value) {
        return best(step -> -Math.abs(values.get(step) - value));
    }

    /** Returns the step with the highest merit. A tie goes to the step that lowers the score, and then to the first. */
    private int best(IntToDoubleFunction merit) {
        int best = 0;
        for (int step = 1; step < values.size(); step++) {
            double lead = merit.applyAsDouble(step) - merit.applyAsDouble(best);
            boolean lowersScore = penalty ? values.get(step) > values.get(best) : values.get(step) < values.get(best);
            if (lead > TIE_TOLERANCE || (lead >= -TIE_TOLERANCE && lowersScore)) {
                best = step;
            }
        }
        return best;
    }

    private IntStream steps() {
        return IntStream.range(0, values.size());
    }
}
