package dev.venire.offline.statistics;

import static dev.venire.offline.statistics.Figures.fraction;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Measures how well several judges agree with each other: Fleiss' kappa, Krippendorff's alpha and the ICC. */
public final class InterRaterAgreement {
    public static final int MISSING = -1;

    private final List<int[]> items;
    private final List<int[]> fullyRatedItems;
    private final List<Double> values;
    private final boolean ordinal;
    private final int judgeCount;

    /**
     * Each item holds one category index, or {@link #MISSING}, for each judge. {@code values} gives each category's
     * numeric value.
     */
    public InterRaterAgreement(List<int[]> items, List<Double> values, boolean ordinal) {
        this.items = items;
        this.values = values;
        this.ordinal = ordinal;
        this.judgeCount = items.stream().mapToInt(item -> item.length).max().orElse(0);
        this.fullyRatedItems = items.stream()
                .filter(item -> Arrays.stream(counts(item)).sum() == judgeCount)
                .toList();
    }

    public Figures figures() {
        boolean comparable = judgeCount >= 2 && items.size() >= 2;
        return new Figures()
                .put("fleiss_kappa", comparable ? fleissKappa() : Double.NaN)
                .put("krippendorff_alpha", comparable ? krippendorffAlpha() : Double.NaN)
                .put("icc", comparable && (ordinal || values.size() == 2) ? icc() : Double.NaN);
    }

    /** Uses only the items that every judge rated. */
    private double fleissKappa() {
        List<double[]> table = fullyRatedItems.stream().map(this::counts).toList();
        double observed = Figures.mean(table.stream()
                .mapToDouble(row ->
                        Arrays.stream(row).map(count -> count * (count - 1)).sum()
                                / (judgeCount * (judgeCount - 1.0))));
        double byChance = IntStream.range(0, values.size())
                .mapToDouble(category ->
                        Math.pow(Figures.mean(table.stream().mapToDouble(row -> row[category] / judgeCount)), 2))
                .sum();
        return fraction(observed - byChance, 1 - byChance);
    }

    /** Uses the items that at least two judges rated. */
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
                - fraction(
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

    /**
     * Returns Shrout and Fleiss's intraclass correlation ICC(2,1): the absolute agreement of single judges, who are
     * treated as a random sample of possible judges.
     */
    private double icc() {
        double n = fullyRatedItems.size();
        double grandMean = Figures.mean(fullyRatedItems.stream().flatMapToDouble(this::scores));
        double totalSumOfSquares = fullyRatedItems.stream()
                .flatMapToDouble(this::scores)
                .map(score -> Math.pow(score - grandMean, 2))
                .sum();
        double itemSumOfSquares = judgeCount
                * fullyRatedItems.stream()
                        .mapToDouble(item -> Math.pow(Figures.mean(scores(item)) - grandMean, 2))
                        .sum();
        double judgeSumOfSquares = n
                * IntStream.range(0, judgeCount)
                        .mapToDouble(judge -> Math.pow(
                                Figures.mean(fullyRatedItems.stream().mapToDouble(item -> values.get(item[judge])))
                                        - grandMean,
                                2))
                        .sum();
        double errorMeanSquare =
                (totalSumOfSquares - itemSumOfSquares - judgeSumOfSquares) / ((n - 1) * (judgeCount - 1));
        return n < 2 || totalSumOfSquares < 1e-12
                ? Double.NaN
                : fraction(
                        itemSumOfSquares / (n - 1) - errorMeanSquare,
                        itemSumOfSquares / (n - 1)
                                + (judgeCount - 1) * errorMeanSquare
                                + judgeCount * (judgeSumOfSquares / (judgeCount - 1) - errorMeanSquare) / n);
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
