package dev.venire.app.cli.analysis;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Splitter;
import com.google.common.collect.Sets;
import dev.venire.app.cli.common.Diagnostics;
import dev.venire.app.cli.common.ExitCodes;
import dev.venire.offline.calibration.LabelAgreement;
import dev.venire.offline.results.OutputFiles;
import dev.venire.offline.rows.DocumentReader;
import dev.venire.offline.rows.LenientObject;
import dev.venire.offline.rows.SheetReader;
import dev.venire.offline.statistics.Figures;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.support.input.UnknownNames;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code venire agreement}: computes agreement statistics for two columns of labels. No judge is called. */
@Command(
        name = "agreement",
        description = "Says how well a file's `predicted` column agrees with its `truth` column.",
        sortOptions = false)
public final class AgreementCommand implements Callable<Integer> {
    private static final Set<String> COLUMNS = Set.of("truth", "predicted");
    private static final Set<String> MISSING_VALUES = Set.of("", "nan", "null", "#n/a");

    @Parameters(paramLabel = "FILE", description = "CSV, tab-separated or JSONL.")
    private Path file = Path.of("");

    @Option(
            names = "--ordinal",
            paramLabel = "LABELS",
            description = "The labels in order, such as \"low,mid,high\". Kappa is then quadratic.")
    private String ordinal = "";

    @Option(
            names = "--positive",
            paramLabel = "LABEL",
            description = "Of two labels, the one that precision and recall are about.")
    private @Nullable String positive;

    @Option(names = "--seed", paramLabel = "N", description = "The random seed of the bootstrap confidence intervals.")
    private long seed;

    @Option(names = "--json", description = "Prints JSON, with null for an undefined figure.")
    private boolean json;

    @Override
    public Integer call() {
        List<String> scale = Splitter.on(',')
                .omitEmptyStrings()
                .splitToStream(ordinal)
                .map(LabelAgreement::normalize)
                .toList();
        if (!ordinal.isEmpty() && (scale.size() < 2 || Set.copyOf(scale).size() < scale.size() || scale.contains(""))) {
            throw new InvalidInputException(
                    "--ordinal", "needs at least two labels that differ, with commas between them");
        }
        List<Row<LabelAgreement.Labels>> all;
        try (Stream<Row<JsonNode>> rows = rows()) {
            all = rows.map(row -> readLabels(row, scale)).toList();
        }
        List<LabelAgreement.Labels> usable = all.stream()
                .filter(row -> row.problem() == null)
                .map(Row::value)
                .toList();
        all.stream()
                .filter(row -> row.problem() != null)
                .limit(Diagnostics.MAX_WARNINGS)
                .forEach(row -> Diagnostics.warn(
                        row.locate(requireNonNull(row.problem())).getMessage() + "; this row is left out"));
        if (usable.stream().allMatch(row -> row.truth().isEmpty())) {
            throw new InvalidInputException(file.toString(), "has no row with both a truth and a prediction");
        }
        if (scale.isEmpty()) {
            warnOfUnmatchedLabels(usable);
        }
        Figures figures = LabelAgreement.of(
                        usable, scale, positive == null ? null : LabelAgreement.normalize(positive), seed)
                .put(
                        "rows_without_truth",
                        usable.stream().filter(row -> row.truth().isEmpty()).count())
                .put("rows_left_out", all.size() - usable.size());
        System.out.println(
                json
                        ? OutputFiles.prettyJson(figures.asMap())
                        : FigureText.format(figures.asMap()).strip());
        return usable.size() == all.size() ? 0 : ExitCodes.SOME_FAILED;
    }

    /** Warns of each label that occurs in only one of the columns, since it may be a misspelling of another. */
    private void warnOfUnmatchedLabels(List<LabelAgreement.Labels> rows) {
        Set<String> truths = rows.stream().map(LabelAgreement.Labels::truth).collect(toSet());
        Set<String> predictions =
                rows.stream().map(LabelAgreement.Labels::predicted).collect(toSet());
        Sets.symmetricDifference(truths, predictions).stream()
                .filter(label -> !label.isEmpty())
                .sorted()
                .limit(Diagnostics.MAX_WARNINGS)
                .forEach(label -> Diagnostics.warn("%s: '%s' is only in %s, and counts as a label of its own"
                        .formatted(file, Excerpt.oneLine(label, 80), truths.contains(label) ? "truth" : "predicted")));
    }

    private Stream<Row<JsonNode>> rows() {
        Optional<SheetReader> sheet = SheetReader.find(file, COLUMNS, COLUMNS)
                .filter(found -> found.columns().containsAll(COLUMNS));
        if (sheet.isEmpty() && !DocumentReader.hasExtension(file, "json", "jsonl", "ndjson")) {
            throw new InvalidInputException(file.toString(), "has no header with the columns truth and predicted");
        }
        return sheet.map(SheetReader::rows).orElseGet(() -> DocumentReader.streamValues(file));
    }

    /**
     * Reads a row's two labels. A label that is not on the scale stops the command, because the scale is more often
     * wrong than the row.
     */
    private static Row<LabelAgreement.Labels> readLabels(Row<JsonNode> row, List<String> scale) {
        if (row.problem() != null) {
            return row.withValue(new LabelAgreement.Labels("", ""));
        }
        Function<String, String> cell = column -> DocumentReader.withSource(row.origin(), () -> {
            String label = LabelAgreement.normalize(
                    new LenientObject(row.value()).text(column).orElse(""));
            if (!scale.isEmpty() && !scale.contains(label) && !MISSING_VALUES.contains(label)) {
                throw new InvalidInputException(column, UnknownNames.message("label", label, scale));
            }
            return MISSING_VALUES.contains(label) && !scale.contains(label) ? "" : label;
        });
        Row<LabelAgreement.Labels> parsed =
                row.withValue(new LabelAgreement.Labels(cell.apply("truth"), cell.apply("predicted")));
        return parsed.value().predicted().isEmpty()
                ? parsed.withProblem(new InvalidInputException("predicted", "is empty"))
                : parsed;
    }
}
