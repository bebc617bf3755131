package dev.venire.offline.statistics;

import static dev.venire.offline.statistics.Figures.share;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** How far several judges agree with each other. */
public final class InterRaterAgreement {
    public static final int MISSING = -1;

    private final List<int[]> items;
    private final List<int[]> complete;
    private final List<Double> values;
    private final boolean ordinal;
    private final int judges;

    /** Each item has a category, or {@link #MISSING}, for each judge. The values are those of the categories. */
    public InterRaterAgreement(List<int[]> items, List<Double> values, boolean ordinal) {
        this.items = items;
        this.values = values;
        this.ordinal = ordinal;
        this.judges = items.stream().mapToInt(item -> item.length).max().orElse(0);
        this.complete = items.stream()
                .filter(item -> Arrays.stream(counts(item)).sum() == judges)
                .toList();
    }

    public Figures figures() {
        boolean comparable = judges >= 2 && items.size() >= 2;
        return new Figures()
                .put("fleiss_kappa", comparable ? fleissKappa() : Double.NaN)
                .put("krippendorff_alpha", comparable ? krippendorffAlpha() : Double.NaN)
                .put("icc", comparable && (ordinal || values.size() == 2) ? icc() : Double.NaN);
    }

    /** Over the items that every judge rated. */
    private double fleissKappa() {
        List<double[]> table = complete.stream().map(this::counts).toList();
        double observed = Figures.mean(table.stream()
                .mapToDouble(row ->
                        Arrays.stream(row).map(count -> count * (count - 1)).sum() / (judges * (judges - 1.0))));
        double byChance = IntStream.range(0, values.size())
                .mapToDouble(category ->
                        Math.pow(Figures.mean(table.stream().mapToDouble(row -> row[category] / judges)), 2))
                .sum();
        return share(observed - byChance, 1 - byChance);
    }

    /** Over the items that at least two judges rated. */
    private double krippendorffAlpha() {
        List<double[]> table = items.stream()
                .map(this::counts)
                .filter(row -> Arrays.stream(row).sum() >= 2)
                .toList();
        double[] totals = IntStream.range(0, values.size())
                .mapToDouble(category ->
                        table.stream().mapToDouble(row -> row[category]).sum())
                .toArray();
        return 1
                - share(
                        table.stream()
                                .mapToDouble(row -> disagreement(row, totals))
                                .sum(),
                        disagreement(totals, totals));
    }

    private double disagreement(double[] counts, double[] totals) {
        double sum = 0;
        for (int low = 0; low < counts.length; low++) {
            for (int high = low + 1; high < counts.length; high++) {
                double distance =
                        ordinal ? Arrays.stream(totals, low, high + 1).sum() - (totals[low] + totals[high]) / 2 : 1;
                sum += counts[low] * counts[high] * distance * distance;
            }
        }
        return sum / (Arrays.stream(counts).sum() - 1);
    }

    /** ICC(2,1) of Shrout and Fleiss: absolute agreement of single judges, who are a sample of possible ones. */
    private double icc() {
        double n = complete.size();
        double grand = Figures.mean(complete.stream().flatMapToDouble(this::scores));
        double total = complete.stream()
                .flatMapToDouble(this::scores)
                .map(score -> Math.pow(score - grand, 2))
                .sum();
        double ofItems = judges
                * complete.stream()
                        .mapToDouble(item -> Math.pow(Figures.mean(scores(item)) - grand, 2))
                        .sum();
        double ofJudges = n
                * IntStream.range(0, judges)
                        .mapToDouble(judge -> Math.pow(
                                Figures.mean(complete.stream().mapToDouble(item -> values.get(item[judge]))) - grand,
                                2))
                        .sum();
        double error = (total - ofItems - ofJudges) / ((n - 1) * (judges - 1));
        return n < 2 || total < 1e-12
                ? Double.NaN
                : share(
                        ofItems / (n - 1) - error,
                        ofItems / (n - 1) + (judges - 1) * error + judges * (ofJudges / (judges - 1) - error) / n);
    }

    private DoubleStream scores(int[] item) {
        return Arrays.stream(item).mapToDouble(values::get);
    }

    private double[] counts(int[] item) {
        double[] counts = new double[values.size()];
        Arrays.stream(item).filter(category -> category != MISSING).forEach(category -> counts[category]++);
        return counts;
    }
}
