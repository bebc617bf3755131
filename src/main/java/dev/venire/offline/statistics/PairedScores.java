package dev.venire.offline.statistics;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.KendallsCorrelation;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.commons.math3.stat.correlation.SpearmansCorrelation;

/** Compares predicted scores with true ones: correlation, error, bias and the distance between their distributions. */
public final class PairedScores {
    /** The true and the predicted score of one item. */
    public record Case(double truth, double predicted) {}

    private final double[] truth;
    private final double[] predicted;
    private final double[] errors;

    public PairedScores(List<Case> cases) {
        truth = cases.stream().mapToDouble(Case::truth).toArray();
        predicted = cases.stream().mapToDouble(Case::predicted).toArray();
        errors = cases.stream()
                .mapToDouble(item -> item.predicted() - item.truth())
                .toArray();
    }

    public double rmse() {
        return Math.sqrt(Figures.mean(Arrays.stream(errors).map(error -> error * error)));
    }

    public double pearson() {
        return hasCorrelation() ? new PearsonsCorrelation().correlation(truth, predicted) : Double.NaN;
    }

    public Figures figures() {
        return new Figures()
                .put("n", errors.length)
                .put("pearson", pearson())
                .put(
                        "spearman",
                        hasCorrelation() ? new SpearmansCorrelation().correlation(truth, predicted) : Double.NaN)
                .put("kendall", hasCorrelation() ? new KendallsCorrelation().correlation(truth, predicted) : Double.NaN)
                .put("rmse", rmse())
                .put("mae", Figures.mean(Arrays.stream(errors).map(Math::abs)))
                .putAll(bias())
                .putAll(distances());
    }

    private boolean hasCorrelation() {
        return errors.length >= 3 && varies(truth) && varies(predicted);
    }

    /** Returns the mean error, with the p-value and the 95% interval of a paired t-test. */
    private Figures bias() {
        double mean = StatUtils.mean(errors);
        Figures bias = new Figures().put("mean_bias", mean);
        if (!varies(errors)) {
            return bias.put("bias_p_value", null).put("bias_interval", null);
        }
        TDistribution student = new TDistribution(null, errors.length - 1);
        double standardError = Math.sqrt(StatUtils.variance(errors) / errors.length);
        double margin = student.inverseCumulativeProbability(0.975) * standardError;
        return bias.put("bias_p_value", 2 * student.cumulativeProbability(-Math.abs(mean) / standardError))
                .put("bias_interval", List.of(mean - margin, mean + margin));
    }

    /**
     * Compares the two distributions. The samples have the same size, so the earth mover's distance is the mean
     * difference between their sorted values.
     */
    private Figures distances() {
        double[] first = Arrays.stream(truth).sorted().toArray();
        double[] second = Arrays.stream(predicted).sorted().toArray();
        int maxRankGap = 0;
        for (int i = 0, j = 0;
                i < first.length && j < second.length;
                maxRankGap = Math.max(maxRankGap, Math.abs(i - j))) {
            double next = Math.min(first[i], second[j]);
            i = indexAfter(first, i, next);
            j = indexAfter(second, j, next);
        }
        return new Figures()
                .put(
                        "earth_movers_distance",
                        Figures.mean(IntStream.range(0, first.length).mapToDouble(i -> Math.abs(first[i] - second[i]))))
                .put("kolmogorov_smirnov", Figures.fraction(maxRankGap, first.length));
    }

    private static int indexAfter(double[] sorted, int from, double value) {
        int end = from;
        while (end < sorted.length && sorted[end] <= value) {
            end++;
        }
        return end;
    }

    /** Returns whether the values differ by more than rounding error. */
    private static boolean varies(double[] values) {
        return StatUtils.max(values) - StatUtils.min(values) > 1e-12;
    }
}
