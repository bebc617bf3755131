package dev.venire.offline.statistics;

import static dev.venire.offline.statistics.Figures.fraction;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Compares predicted categories with true ones. If there are two categories, the first is the positive one. */
public final class ConfusionMatrix {
    /**
     * With more categories than this, the matrix and the per-category figures are too large to read and are left out.
     */
    private static final int MAX_CATEGORIES_SHOWN = 30;

    /** The true and the predicted category of one item, as indices into the labels. */
    public record Case(int truth, int predicted) {}

    private final List<String> labels;
    private final boolean ordinal;
    private final List<Case> cases;
    private final double[] trueCounts;
    private final double[] predictedCounts;
    private final double[] correctCounts;

    public ConfusionMatrix(List<String> labels, boolean ordinal, List<Case> cases) {
        this.labels = labels;
        this.ordinal = ordinal;
        this.cases = cases;
        this.trueCounts = new double[labels.size()];
        this.predictedCounts = new double[labels.size()];
        this.correctCounts = new double[labels.size()];
        for (Case item : cases) {
            trueCounts[item.truth()]++;
            predictedCounts[item.predicted()]++;
            correctCounts[item.truth()] += item.truth() == item.predicted() ? 1 : 0;
        }
    }

    public double accuracy() {
        return fraction(Arrays.stream(correctCounts).sum(), cases.size());
    }

    /** Returns Cohen's kappa, with quadratic weights if the scale is ordinal. */
    public double kappa() {
        return ordinal ? quadraticKappa() : cohensKappa();
    }

    /**
     * Estimates the true pass rate from the observed one and this judge's error rates, with the Rogan-Gladen
     * correction. It is undefined for a judge that is no better than chance.
     */
    public double correctedPassRate(double observed) {
        double informedness = recall(0) + recall(1) - 1;
        return informedness > 0 ? Math.max(0, Math.min(1, (observed + recall(1) - 1) / informedness)) : Double.NaN;
    }

    /** With more than two categories, precision, recall and F1 are means over those for which they are defined. */
    public Figures figures() {
        boolean binary = labels.size() == 2;
        Figures figures = new Figures()
                .put("n", cases.size())
                .put("accuracy", accuracy())
                .put("kappa", kappa())
                .put("precision", positiveOrMacroAverage(this::precision))
                .put("recall", positiveOrMacroAverage(this::recall))
                .put("f1", positiveOrMacroAverage(this::f1));
        if (binary) {
            figures.put("true_positive_rate", recall(0)).put("true_negative_rate", recall(1));
        }
        if (ordinal) {
            figures.put("unweighted_kappa", cohensKappa())
                    .put("adjacent_accuracy", fraction(cases, item -> Math.abs(item.truth() - item.predicted()) <= 1));
        }
        if (labels.size() > MAX_CATEGORIES_SHOWN) {
            return figures;
        }
        if (!binary) {
            figures.put(
                    "categories",
                    IntStream.range(0, labels.size())
                            .mapToObj(i -> new Figures()
                                    .put("label", labels.get(i))
                                    .put("precision", precision(i))
                                    .put("recall", recall(i))
                                    .put("f1", f1(i)))
                            .toList());
        }
        return figures.put("confusion", new Figures().put("labels", labels).put("rows", matrix()));
    }

    /** Returns a matrix with the same categories and other cases. */
    public ConfusionMatrix withCases(List<Case> others) {
        return new ConfusionMatrix(labels, ordinal, others);
    }

    private double positiveOrMacroAverage(IntToDoubleFunction ofCategory) {
        return labels.size() == 2
                ? ofCategory.applyAsDouble(0)
                : Figures.mean(IntStream.range(0, labels.size()).mapToDouble(ofCategory));
    }

    private double precision(int category) {
        return fraction(correctCounts[category], predictedCounts[category]);
    }

    private double recall(int category) {
        return fraction(correctCounts[category], trueCounts[category]);
    }

    private double f1(int category) {
        return fraction(2 * correctCounts[category], trueCounts[category] + predictedCounts[category]);
    }

    private double cohensKappa() {
        double n = cases.size();
        double byChance = IntStream.range(0, trueCounts.length)
                .mapToDouble(i -> trueCounts[i] * predictedCounts[i])
                .sum();
        return fraction(n * Arrays.stream(correctCounts).sum() - byChance, n * n - byChance);
    }

    private double quadraticKappa() {
        double observed = cases.stream()
                .mapToDouble(item -> Math.pow(item.truth() - item.predicted(), 2))
                .sum();
        double byChance = 0;
        for (int truth = 0; truth < trueCounts.length; truth++) {
            for (int predicted = 0; predicted < predictedCounts.length; predicted++) {
                byChance += Math.pow(truth - predicted, 2) * trueCounts[truth] * predictedCounts[predicted];
            }
        }
        return 1 - fraction(observed * cases.size(), byChance);
    }

    /** Returns the counts, with a row for each true category and a column for each predicted one. */
    private List<List<Integer>> matrix() {
        int[][] counts = new int[labels.size()][labels.size()];
        cases.forEach(item -> counts[item.truth()][item.predicted()]++);
        return Arrays.stream(counts).map(Ints::asList).toList();
    }
}
