package dev.venire.offline.statistics;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.KendallsCorrelation;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.commons.math3.stat.correlation.SpearmansCorrelation;

/** Predicted numbers against true ones. */
public final class PairedScores {
    /** One item's two numbers. */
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
        return correlates() ? new PearsonsCorrelation().correlation(truth, predicted) : Double.NaN;
    }

    public Figures figures() {
        return new Figures()
                .put("n", errors.length)
                .put("pearson", pearson())
                .put("spearman", correlates() ? new SpearmansCorrelation().correlation(truth, predicted) : Double.NaN)
                .put("kendall", correlates() ? new KendallsCorrelation().correlation(truth, predicted) : Double.NaN)
                .put("rmse", rmse())
                .put("mae", Figures.mean(Arrays.stream(errors).map(Math::abs)))
                .putAll(bias())
                .putAll(distances());
    }

    private boolean correlates() {
        return errors.length >= 3 && varies(truth) && varies(predicted);
    }

    /** A paired t-test. */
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

    /** The samples are of one size, so the earth mover pairs them in order. */
    private Figures distances() {
        double[] first = Arrays.stream(truth).sorted().toArray();
        double[] second = Arrays.stream(predicted).sorted().toArray();
        int widest = 0;
        for (int i = 0, j = 0; i < first.length && j < second.length; widest = Math.max(widest, Math.abs(i - j))) {
            double next = Math.min(first[i], second[j]);
            i = after(first, i, next);
            j = after(second, j, next);
        }
        return new Figures()
                .put(
                        "earth_movers_distance",
                        Figures.mean(IntStream.range(0, first.length).mapToDouble(i -> Math.abs(first[i] - second[i]))))
                .put("kolmogorov_smirnov", Figures.share(widest, first.length));
    }

    private static int after(double[] sorted, int from, double value) {
        int end = from;
        while (end < sorted.length && sorted[end] <= value) {
            end++;
        }
        return end;
    }

    /** Differences that are only rounding do not count. */
    private static boolean varies(double[] values) {
        return StatUtils.max(values) - StatUtils.min(values) > 1e-12;
    }
}
