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

/** A CSV or tab-separated file as objects, keyed by its header. The header is found by a column that it must have. */
public final class SheetReader {
    private static final String DELIMITERS = ",;\t|";
    private static final int MAX_RECORDS_ABOVE_HEADER = 20;

    private final Path file;
    private final char delimiter;
    private final int recordsAbove;
    private final List<String> columns;

    private SheetReader(Path file, char delimiter, int recordsAbove, List<String> columns) {
        this.file = file;
        this.delimiter = delimiter;
        this.recordsAbove = recordsAbove;
        this.columns = columns;
    }

    /** Of the records that have one of these columns, the one with the most known columns is the header, not a title. */
    public static Optional<SheetReader> find(Path file, Set<String> required, Set<String> known) {
        Comparator<SheetReader> likelihood = Comparator.<SheetReader>comparingLong(sheet -> sheet.columns.stream()
                        .filter(known::contains)
                        .distinct()
                        .count())
                .thenComparingInt(sheet -> -sheet.recordsAbove)
                .thenComparingInt(sheet -> sheet.columns.size())
                .thenComparing(sheet -> (sheet.delimiter == '\t') == DocumentReader.hasExtension(file, "tsv", "tab"));
        return DELIMITERS
                .chars()
                .boxed()
                .flatMap(delimiter -> firstRecords(file, (char) delimiter.intValue()).stream())
                .filter(sheet -> !Collections.disjoint(sheet.columns, required))
                .max(likelihood)
                .map(SheetReader::withDistinctColumns);
    }

    public List<String> columns() {
        return columns.stream().filter(column -> !column.isEmpty()).toList();
    }

    /** Whether a comma cannot be what separates cells, and so may be a decimal one. */
    public boolean mayUseDecimalCommas() {
        return delimiter != ',';
    }

    /** Rows without any text are passed over. The stream is to be closed. */
    public Stream<Row<JsonNode>> rows() {
        LineReader lines = new LineReader(file);
        CsvReader records = new CsvReader(lines, delimiter);
        Iterator<Row<List<String>>> all = new AbstractIterator<>() {
            @Override
            protected @Nullable Row<List<String>> computeNext() {
                Row<List<String>> record = records.next();
                return record == null ? endOfData() : record;
            }
        };
        return Streams.stream(all)
                .skip(recordsAbove + 1L)
                .filter(record ->
                        record.problem() != null || !record.value().stream().allMatch(String::isBlank))
                .filter(record -> record.problem() != null || columns.size() == 1 || !isHeader(record.value()))
                .map(this::object)
                .onClose(lines::close);
    }

    private boolean isHeader(List<String> cells) {
        return cells.size() == columns.size()
                && IntStream.range(0, cells.size())
                        .allMatch(i -> KeyNames.of(cells.get(i)).equals(columns.get(i)));
    }

    private Row<JsonNode> object(Row<List<String>> record) {
        ObjectNode object = JsonNodeFactory.instance.objectNode();
        Row<JsonNode> row = record.holding(object);
        for (int i = 0; i < record.value().size(); i++) {
            String cell = record.value().get(i);
            if (i < columns.size() && !columns.get(i).isEmpty()) {
                object.put(columns.get(i), cell);
            } else if (i >= columns.size() && !cell.isBlank()) {
                row = row.failing(new InvalidInputException(
                        "",
                        "has more cells than the header; put a cell that holds a '" + delimiter
                                + "' in quotation marks"));
            } else if (!cell.isBlank()) {
                object.put("column_" + (i + 1), cell);
            }
        }
        return row;
    }

    private SheetReader withDistinctColumns() {
        Set<String> seen = new HashSet<>();
        for (String column : columns()) {
            if (!seen.add(column)) {
                throw new InvalidInputException(
                        file.toString(), "the header has two columns named " + InvalidInputException.quote(column));
            }
        }
        return this;
    }

    private static List<SheetReader> firstRecords(Path file, char delimiter) {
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
                        record.value().stream().map(KeyNames::of).toList()));
            }
        }
        return candidates;
    }
}
