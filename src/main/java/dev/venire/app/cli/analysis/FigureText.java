package dev.venire.app.cli.analysis;

import static java.util.Objects.requireNonNull;

import dev.venire.app.cli.common.ReportFile;
import dev.venire.app.cli.common.TextTable;
import dev.venire.offline.results.OutputFiles;
import dev.venire.offline.statistics.Figures;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Formats {@link Figures} as text for a terminal. Large tables are cut short; the HTML report has them whole. */
final class FigureText {
    private static final int MAX_COLUMNS = 8;
    private static final int MAX_ROWS = 20;

    private FigureText() {}

    /** Prints the figures, writes them to {@code <name>.json}, and finishes the report with them. */
    static void publish(String title, Figures figures, Path out, String name, ReportFile report) {
        OutputFiles.writeJson(
                out.resolve(name + ".json"),
                new Figures()
                        .put("format_version", 1)
                        .put("simulated", report.isSimulated())
                        .putAll(figures)
                        .asMap());
        System.out.println((report.isSimulated() ? "\nThese figures are of simulated judges.\n" : "")
                + format(figures.asMap()) + "\nThe report is " + report.finish(title, figures));
    }

    static String format(Map<?, ?> figures) {
        TextTable scalars = new TextTable();
        StringBuilder sections = new StringBuilder();
        figures.forEach((name, value) -> {
            String heading = "\n" + label(name).toUpperCase(Locale.ROOT) + "\n";
            if (name.equals("confusion") && value instanceof Map<?, ?> confusion) {
                sections.append('\n').append(confusionMatrix(confusion));
            } else if (value instanceof Map<?, ?> inner) {
                sections.append(heading).append(format(inner));
            } else if (fitsInCell(value)) {
                scalars.row(label(name), formatValue(value));
            } else if (value instanceof List<?> rows && !rows.isEmpty()) {
                sections.append(heading)
                        .append(table(
                                rows.stream().<Map<?, ?>>map(Map.class::cast).toList()));
            }
        });
        return scalars.toString() + sections;
    }

    private static TextTable table(List<Map<?, ?>> rows) {
        List<?> columns = rows.get(0).entrySet().stream()
                .filter(cell -> fitsInCell(cell.getValue()) && !cell.getKey().equals("requirement"))
                .map(Map.Entry::getKey)
                .limit(MAX_COLUMNS)
                .toList();
        TextTable table =
                new TextTable().row(columns.stream().map(FigureText::label).toArray());
        rows.stream()
                .limit(MAX_ROWS)
                .forEach(row -> table.row(columns.stream()
                        .map(column -> row.containsKey(column) ? formatValue(row.get(column)) : "")
                        .toArray()));
        return rows.size() > MAX_ROWS ? table.row("and " + (rows.size() - MAX_ROWS) + " more") : table;
    }

    private static TextTable confusionMatrix(Map<?, ?> confusion) {
        List<?> labels = (List<?>) requireNonNull(confusion.get("labels"));
        List<?> rows = (List<?>) requireNonNull(confusion.get("rows"));
        TextTable table = new TextTable()
                .row(Stream.concat(Stream.of("true \\ given"), labels.stream()).toArray());
        IntStream.range(0, labels.size())
                .forEach(i -> table.row(Stream.concat(Stream.of(labels.get(i)), ((List<?>) rows.get(i)).stream())
                        .toArray()));
        return table;
    }

    /** Returns whether a value fits in one cell: a scalar, or a list of them such as the two ends of an interval. */
    private static boolean fitsInCell(@Nullable Object value) {
        return value instanceof List<?> items
                ? !items.isEmpty() && items.stream().allMatch(FigureText::fitsInCell)
                : !(value instanceof Map);
    }

    private static String formatValue(@Nullable Object value) {
        if (value instanceof List<?> bounds) {
            return bounds.stream().map(FigureText::formatValue).collect(Collectors.joining(" to "));
        }
        return value instanceof Double number
                ? String.format(Locale.ROOT, number != 0 && Math.abs(number) < 0.001 ? "%.2g" : "%.4f", number)
                : Objects.toString(value, "undefined");
    }

    private static String label(Object name) {
        return name.toString().replace('_', ' ');
    }
}
