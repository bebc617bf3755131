package dev.venire.offline.statistics;

import static dev.venire.offline.statistics.Figures.share;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Predicted categories against true ones. Of two categories, the first is the positive one. */
public final class ConfusionMatrix {
    /** With more categories than this, the matrix would not be read. */
    private static final int MAX_SHOWN = 30;

    /** One item's two categories, as indices of labels. */
    public record Case(int truth, int predicted) {}

    private final List<String> labels;
    private final boolean ordinal;
    private final List<Case> cases;
    private final double[] actual;
    private final double[] called;
    private final double[] right;

    public ConfusionMatrix(List<String> labels, boolean ordinal, List<Case> cases) {
        this.labels = labels;
        this.ordinal = ordinal;
        this.cases = cases;
        this.actual = new double[labels.size()];
        this.called = new double[labels.size()];
        this.right = new double[labels.size()];
        for (Case item : cases) {
            actual[item.truth()]++;
            called[item.predicted()]++;
            right[item.truth()] += item.truth() == item.predicted() ? 1 : 0;
        }
    }

    public double accuracy() {
        return share(Arrays.stream(right).sum(), cases.size());
    }

    /** Cohen's, with quadratic weights on an ordinal scale. */
    public double kappa() {
        return ordinal ? quadraticKappa() : cohensKappa();
    }

    /**
     * The pass rate that a judge with these error rates would have seen as the observed one, by Rogan and Gladen. It is
     * undefined for a judge that is no better than chance.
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
                .put("precision", overall(this::precision))
                .put("recall", overall(this::recall))
                .put("f1", overall(this::f1));
        if (binary) {
            figures.put("true_positive_rate", recall(0)).put("true_negative_rate", recall(1));
        }
        if (ordinal) {
            figures.put("unweighted_kappa", cohensKappa())
                    .put("adjacent_accuracy", share(cases, item -> Math.abs(item.truth() - item.predicted()) <= 1));
        }
        if (labels.size() > MAX_SHOWN) {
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

    /** The same categories, with other cases. */
    public ConfusionMatrix of(List<Case> others) {
        return new ConfusionMatrix(labels, ordinal, others);
    }

    private double overall(IntToDoubleFunction ofCategory) {
        return labels.size() == 2
                ? ofCategory.applyAsDouble(0)
                : Figures.mean(IntStream.range(0, labels.size()).mapToDouble(ofCategory));
    }

    private double precision(int category) {
        return share(right[category], called[category]);
    }

    private double recall(int category) {
        return share(right[category], actual[category]);
    }

    private double f1(int category) {
        return share(2 * right[category], actual[category] + called[category]);
    }

    private double cohensKappa() {
        double n = cases.size();
        double byChance = IntStream.range(0, actual.length)
                .mapToDouble(i -> actual[i] * called[i])
                .sum();
        return share(n * Arrays.stream(right).sum() - byChance, n * n - byChance);
    }

    private double quadraticKappa() {
        double observed = cases.stream()
                .mapToDouble(item -> Math.pow(item.truth() - item.predicted(), 2))
                .sum();
        double byChance = 0;
        for (int truth = 0; truth < actual.length; truth++) {
            for (int predicted = 0; predicted < called.length; predicted++) {
                byChance += Math.pow(truth - predicted, 2) * actual[truth] * called[predicted];
            }
        }
        return 1 - share(observed * cases.size(), byChance);
    }

    /** A row for each true category. */
    private List<List<Integer>> matrix() {
        int[][] counts = new int[labels.size()][labels.size()];
        cases.forEach(item -> counts[item.truth()][item.predicted()]++);
        return Arrays.stream(counts).map(Ints::asList).toList();
    }
}
