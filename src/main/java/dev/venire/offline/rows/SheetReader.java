package dev.venire.offline.rows;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.collect.AbstractIterator;
import com.google.common.collect.Streams;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a CSV or tab-separated file as JSON objects whose keys are the normalized column names. It detects the
 * delimiter and the header row by looking for the columns that the caller expects.
 */
public final class SheetReader {
    private static final String DELIMITERS = ",;\t|";
    private static final int MAX_RECORDS_ABOVE_HEADER = 20;

    private final Path file;
    private final char delimiter;
    private final int recordsAboveHeader;
    private final List<String> columns;

    private SheetReader(Path file, char delimiter, int recordsAboveHeader, List<String> columns) {
        this.file = file;
        this.delimiter = delimiter;
        this.recordsAboveHeader = recordsAboveHeader;
        this.columns = columns;
    }

    /**
     * Finds the header by trying each delimiter on the first records. A header must have at least one of the
     * {@code required} columns. The candidate with the most {@code known} columns wins, so that a title above the
     * header is not mistaken for it.
     */
    public static Optional<SheetReader> find(Path file, Set<String> required, Set<String> known) {
        Comparator<SheetReader> likelihood = Comparator.<SheetReader>comparingLong(sheet -> sheet.columns.stream()
                        .filter(known::contains)
                        .distinct()
                        .count())
                .thenComparingInt(sheet -> -sheet.recordsAboveHeader)
                .thenComparingInt(sheet -> sheet.columns.size())
                .thenComparing(sheet -> (sheet.delimiter == '\t') == DocumentReader.hasExtension(file, "tsv", "tab"));
        return DELIMITERS
                .chars()
                .boxed()
                .flatMap(delimiter -> headerCandidates(file, (char) delimiter.intValue()).stream())
                .filter(sheet -> !Collections.disjoint(sheet.columns, required))
                .max(likelihood)
                .map(SheetReader::requireDistinctColumns);
    }

    public List<String> columns() {
        return columns.stream().filter(column -> !column.isEmpty()).toList();
    }

    /** Returns whether numbers may have decimal commas, which is so when the delimiter is not a comma. */
    public boolean mayUseDecimalCommas() {
        return delimiter != ',';
    }

    /**
     * Streams the rows below the header, skipping blank rows and repeated headers. The caller must close the stream.
     */
    public Stream<Row<JsonNode>> rows() {
        LineReader lines = new LineReader(file);
        CsvReader records = new CsvReader(lines, delimiter);
        Iterator<Row<List<String>>> iterator = new AbstractIterator<>() {
            @Override
            protected @Nullable Row<List<String>> computeNext() {
                Row<List<String>> record = records.next();
                return record == null ? endOfData() : record;
            }
        };
        return Streams.stream(iterator)
                .skip(recordsAboveHeader + 1L)
                .filter(record ->
                        record.problem() != null || !record.value().stream().allMatch(String::isBlank))
                .filter(record -> record.problem() != null || columns.size() == 1 || !isHeader(record.value()))
                .map(this::toObject)
                .onClose(lines::close);
    }

    private boolean isHeader(List<String> cells) {
        return cells.size() == columns.size()
                && IntStream.range(0, cells.size())
                        .allMatch(i -> KeyNames.normalize(cells.get(i)).equals(columns.get(i)));
    }

    private Row<JsonNode> toObject(Row<List<String>> record) {
        ObjectNode object = JsonNodeFactory.instance.objectNode();
        Row<JsonNode> row = record.withValue(object);
        for (int i = 0; i < record.value().size(); i++) {
            String cell = record.value().get(i);
            if (i < columns.size() && !columns.get(i).isEmpty()) {
                object.put(columns.get(i), cell);
            } else if (i >= columns.size() && !cell.isBlank()) {
                row = row.withProblem(new InvalidInputException(
                        "",
                        "has more cells than the header; put a cell that holds a '" + delimiter
                                + "' in quotation marks"));
            } else if (!cell.isBlank()) {
                object.put("column_" + (i + 1), cell);
            }
        }
        return row;
    }

    private SheetReader requireDistinctColumns() {
        Set<String> seen = new HashSet<>();
        for (String column : columns()) {
            if (!seen.add(column)) {
                throw new InvalidInputException(
                        file.toString(), "the header has two columns named " + InvalidInputException.quote(column));
            }
        }
        return this;
    }

    private static List<SheetReader> headerCandidates(Path file, char delimiter) {
        List<SheetReader> candidates = new ArrayList<>();
        try (LineReader lines = new LineReader(file)) {
            CsvReader records = new CsvReader(lines, delimiter);
            for (Row<List<String>> record = records.next();
                    record != null && candidates.size() <= MAX_RECORDS_ABOVE_HEADER;
                    record = records.next()) {
                candidates.add(new SheetReader(
                        file,
                        delimiter,
                        candidates.size(),
                        record.value().stream().map(KeyNames::normalize).toList()));
            }
        }
        return candidates;
    }
}
