package dev.venire.offline.calibration;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Lists;
import com.google.common.primitives.Doubles;
import dev.venire.offline.statistics.ConfidenceIntervals;
import dev.venire.offline.statistics.ConfusionMatrix;
import dev.venire.offline.statistics.Figures;
import dev.venire.offline.statistics.PairedScores;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.UnknownNames;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Measures how well a column of predicted labels agrees with a column of true ones. A row without a true label counts
 * only towards the pass rate.
 */
public final class LabelAgreement {
    private static final List<String> POSITIVE =
            List.of("met", "pass", "passed", "yes", "y", "true", "1", "c", "correct", "positive", "good");
    private static final List<String> NEGATIVE =
            List.of("unmet", "fail", "failed", "no", "n", "false", "0", "i", "incorrect", "negative", "bad");

    private static final String ABSTENTION = "cannot_assess";

    /** The two labels of one row. The truth is empty if the row has no true label. */
    public record Labels(String truth, String predicted) {}

    private LabelAgreement() {}

    /** Normalizes a label, so that text compares without regard to case and numbers compare by value. */
    public static String normalize(String label) {
        String text = Normalizer.normalize(CharMatcher.whitespace().trimFrom(label), Normalizer.Form.NFKC)
                .toLowerCase(Locale.ROOT);
        return text.matches("[-+]?\\d{1,20}(\\.\\d{1,20}|,\\d{1,2})?")
                ? new BigDecimal(text.replace(',', '.')).stripTrailingZeros().toPlainString()
                : text;
    }

    /**
     * Computes the statistics. {@code scale} lists the labels in order, and is empty if they have no order. All labels
     * must already be {@linkplain #normalize normalized}.
     */
    public static Figures of(List<Labels> rows, List<String> scale, @Nullable String positive, long seed) {
        List<Labels> decided = rows.stream()
                .filter(row -> scale.contains(ABSTENTION)
                        || !(row.truth().equals(ABSTENTION) || row.predicted().equals(ABSTENTION)))
                .toList();
        if (decided.stream().allMatch(row -> row.truth().isEmpty())) {
            throw new InvalidInputException("predicted", "has only abstentions in the rows that have a true label");
        }
        return figures(scale.isEmpty() ? alignVocabularies(decided) : decided, scale, positive, seed)
                .put("abstentions", rows.size() - decided.size());
    }

    /**
     * Translates the predictions into the truth column's words, for when one column says 1 and 0 and the other says
     * True and False. Other columns must have a label in common, unless all their labels are numbers.
     */
    private static List<Labels> alignVocabularies(List<Labels> rows) {
        Set<String> truths = rows.stream()
                .map(Labels::truth)
                .filter(label -> !label.isEmpty())
                .collect(Collectors.toCollection(TreeSet::new));
        Set<String> predictions = rows.stream().map(Labels::predicted).collect(Collectors.toCollection(TreeSet::new));
        if (!Collections.disjoint(truths, predictions)
                || Stream.concat(truths.stream(), predictions.stream()).allMatch(label -> number(label) != null)) {
            return rows;
        } else if (Stream.concat(truths.stream(), predictions.stream())
                .allMatch(label -> POSITIVE.contains(label) || NEGATIVE.contains(label))) {
            return rows.stream()
                    .map(row -> new Labels(
                            row.truth(),
                            truths.stream()
                                    .filter(truth -> POSITIVE.contains(truth) == POSITIVE.contains(row.predicted()))
                                    .findFirst()
                                    .orElse(row.predicted())))
                    .toList();
        }
        throw new InvalidInputException(
                "predicted",
                "has no label in common with truth: " + Excerpt.oneLine(predictions + " against " + truths, 200));
    }

    private static Figures figures(List<Labels> rows, List<String> scale, @Nullable String positive, long seed) {
        // With two labels, the first is the positive one. On a scale that is the higher label, unless the caller chose
        // the lower.
        boolean highestFirst = scale.size() == 2 && !scale.get(0).equals(positive);
        List<String> labels =
                scale.isEmpty() ? categories(rows, positive) : highestFirst ? Lists.reverse(scale) : scale;
        Map<String, Integer> index =
                IntStream.range(0, labels.size()).boxed().collect(Collectors.toMap(labels::get, i -> i));
        List<ConfusionMatrix.Case> cases = rows.stream()
                .filter(row -> !row.truth().isEmpty())
                .map(row -> new ConfusionMatrix.Case(
                        requireNonNull(index.get(row.truth())), requireNonNull(index.get(row.predicted()))))
                .toList();
        ConfusionMatrix confusion = new ConfusionMatrix(labels, !scale.isEmpty(), cases);
        List<Double> accuracyInterval = ConfidenceIntervals.bootstrap(
                cases, seed, sample -> confusion.withCases(sample).accuracy());
        List<Double> kappaInterval = ConfidenceIntervals.bootstrap(
                cases, seed, sample -> confusion.withCases(sample).kappa());
        Figures figures =
                confusion.figures().put("accuracy_interval", accuracyInterval).put("kappa_interval", kappaInterval);
        if (labels.size() == 2) {
            double passRate = Figures.fraction(rows, row -> row.predicted().equals(labels.get(0)));
            figures.put("positive_label", labels.get(0))
                    .put("pass_rate", passRate)
                    .put("corrected_pass_rate", confusion.correctedPassRate(passRate));
        }
        boolean numeric = labels.stream().allMatch(label -> number(label) != null);
        if (numeric || !scale.isEmpty()) {
            IntToDoubleFunction value =
                    i -> numeric ? requireNonNull(number(labels.get(i))) : (double) scale.indexOf(labels.get(i));
            figures.putAll(new PairedScores(cases.stream()
                            .map(item -> new PairedScores.Case(
                                    value.applyAsDouble(item.truth()), value.applyAsDouble(item.predicted())))
                            .toList())
                    .figures());
        }
        return figures;
    }

    private static List<String> categories(List<Labels> rows, @Nullable String positive) {
        Set<String> seen = rows.stream()
                .flatMap(row -> Stream.of(row.truth(), row.predicted()))
                .filter(label -> !label.isEmpty())
                .collect(Collectors.toCollection(TreeSet::new));
        if (positive != null && (seen.size() != 2 || !seen.contains(positive))) {
            throw new InvalidInputException(
                    "--positive",
                    "must be one of exactly two labels, and " + UnknownNames.message("label", positive, seen));
        }
        Comparator<String> positiveFirst = Comparator.<String, Boolean>comparing(label -> !label.equals(positive))
                .thenComparing(label -> !POSITIVE.contains(label))
                .thenComparing(NEGATIVE::contains);
        return seen.stream()
                .sorted(
                        seen.size() == 2
                                ? positiveFirst
                                : Comparator.comparing(label -> requireNonNullElse(number(label), 0.0)))
                .toList();
    }

    private static @Nullable Double number(String label) {
        return label.matches("-?[\\d.]+(e[-+]?\\d{1,2})?") ? Doubles.tryParse(label) : null;
    }
}
