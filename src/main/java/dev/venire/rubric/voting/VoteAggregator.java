package dev.venire.rubric.voting;

import dev.venire.v1.Criterion.Aggregation;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * How one jury's votes on one criterion become an answer.
 *
 * @param supermajority the share that {@code SUPERMAJORITY} needs
 * @param values what each step of the scale is worth
 * @param penalty whether a higher value lowers the score
 * @param weights each seat's
 * @param dropFailed whether a failed vote leaves the jury, instead of being an unknown
 */
public record VoteAggregator(
        Aggregation aggregation,
        double supermajority,
        List<Double> values,
        boolean penalty,
        List<Double> weights,
        boolean dropFailed) {
    /** Sums of doubles that are this close are equal: 0.1 + 0.2 does not beat 0.3. */
    private static final double TIE = 1e-9;

    private static final int MET = 0;
    private static final int UNMET = 1;

    public int abstention() {
        return values.size();
    }

    /** The answer of a whole jury, given how many judges, and how much weight, chose each step or abstained. */
    int decide(int[] heads, double[] mass) {
        int voters = Arrays.stream(heads, 0, abstention()).sum();
        if (voters == 0 || heads[abstention()] > voters) {
            return abstention();
        }
        IntPredicate chosen = step -> heads[step] > 0;
        int mode = best(step -> heads[step]);
        return switch (aggregation) {
            case WEIGHTED, WEIGHTED_MODE ->
                best(step -> mass[step] / Arrays.stream(mass).sum());
            case ANY -> chosen.test(MET) ? MET : UNMET;
            case UNANIMOUS -> chosen.test(UNMET) ? UNMET : MET;
            case ABSTAIN_ON_DISAGREEMENT -> heads[mode] == voters ? mode : abstention();
            case SUPERMAJORITY -> heads[mode] >= supermajority * voters - TIE ? mode : abstention();
            case MEAN -> nearest(mean(step -> heads[step]));
            case WEIGHTED_MEAN -> nearest(mean(step -> mass[step]));
            case MEDIAN -> nearest(median(heads, voters));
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

    private double median(int[] heads, int voters) {
        double[] sorted = steps().flatMap(step -> IntStream.generate(() -> step).limit(heads[step]))
                .mapToDouble(values::get)
                .sorted()
                .toArray();
        return (sorted[(voters - 1) / 2] + sorted[voters / 2]) / 2;
    }

    private int nearest(double value) {
        return best(step -> -Math.abs(values.get(step) - value));
    }

    /** The step of the highest merit. A tie goes to the one that lowers the score, and then to the first. */
    private int best(IntToDoubleFunction merit) {
        int best = 0;
        for (int step = 1; step < values.size(); step++) {
            double lead = merit.applyAsDouble(step) - merit.applyAsDouble(best);
            boolean lowersScore = penalty ? values.get(step) > values.get(best) : values.get(step) < values.get(best);
            if (lead > TIE || (lead >= -TIE && lowersScore)) {
                best = step;
            }
        }
        return best;
    }

    private IntStream steps() {
        return IntStream.range(0, values.size());
    }
}
