package dev.venire.offline.rows;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Splits delimited text into records, following RFC 4180. A broken quote spoils only the line that its record starts
 * on: the following lines that the record ran into are read again as records of their own.
 *
 * <p>CSV libraries cannot continue after a broken quote. An adapter that feeds a library one line at a time and
 * restarts it after an error is about as long as {@link #split}. Even with it, tests in {@code CsvReaderTest} fail:
 *
 * <ul>
 * <li>FastCSV 4.4 fails {@code aCellThatIsIndentedWithATabKeepsItsQuotes} if it trims whitespace around quotes, and
 * {@code spacesAreDroppedAroundAQuotedCellAndKeptInAnUnquotedOne} if it does not.
 * <li>Apache Commons CSV 1.14 fails the second test whether it trims or not. It has no limit on the size of a cell, so
 * it also fails {@code anOversizedLineOrCellSpoilsOnlyItsOwnLine}.
 * </ul>
 */
final class CsvReader {
    private final LineReader lines;
    private final char delimiter;

    CsvReader(LineReader lines, char delimiter) {
        this.lines = lines;
        this.delimiter = delimiter;
    }

    /** Returns the next record, or null at the end of the file. Blank lines are skipped. */
    @Nullable
    Row<List<String>> next() {
        LineReader.Line first = lines.nextNonBlank();
        if (first == null) {
            return null;
        }
        Row<List<String>> emptyRow = Row.of(List.<String>of()).withOrigin(lines.origin(first));
        if (first.isTooLong()) {
            return emptyRow.withProblem(new InvalidInputException("", "the line " + Limits.MESSAGE_TOO_LARGE));
        }
        List<LineReader.Line> continuationLines = new ArrayList<>();
        Optional<List<String>> cells = split(first.text(), continuationLines);
        if (cells.isPresent()) {
            return emptyRow.withValue(cells.get());
        }
        lines.pushBack(continuationLines);
        // Tab-separated text is often written with no quoting at all.
        return delimiter == '\t'
                ? emptyRow.withValue(Splitter.on(delimiter).splitToList(first.text()))
                : emptyRow.withProblem(new InvalidInputException(
                        "", "a quoted cell is not closed properly; to put a quotation mark in one, write it twice"));
    }

    /**
     * Splits one record into cells, or returns empty if its quoting is broken. While a quoted cell is open, it reads
     * more lines and adds them to {@code continuationLines}.
     */
    private Optional<List<String>> split(String firstLine, List<LineReader.Line> continuationLines) {
        List<String> cells = new ArrayList<>();
        StringBuilder cell = new StringBuilder();
        String line = firstLine;
        boolean inQuotes = false;
        boolean afterClosingQuote = false;
        int i = 0;
        while (i < line.length() || inQuotes) {
            if (i == line.length()) {
                LineReader.Line next = cell.length() > Limits.MAX_MESSAGE_BYTES ? null : lines.next();
                if (next == null) {
                    return Optional.empty();
                }
                continuationLines.add(next);
                cell.append('\n');
                line = next.text();
                i = 0;
                continue;
            }
            char c = line.charAt(i++);
            if (inQuotes && c == '"' && line.startsWith("\"", i)) {
                cell.append(line.charAt(i++));
            } else if (inQuotes && c == '"') {
                inQuotes = false;
                afterClosingQuote = true;
            } else if (!inQuotes && c == delimiter) {
                cells.add(cell.toString());
                cell.setLength(0);
                afterClosingQuote = false;
            } else if (afterClosingQuote && c != ' ') {
                return Optional.empty();
            } else if (!inQuotes && c == '"' && CharMatcher.is(' ').matchesAllOf(cell)) {
                cell.setLength(0);
                inQuotes = true;
            } else if (!afterClosingQuote) {
                cell.append(c);
            }
        }
        cells.add(cell.toString());
        return Optional.of(cells);
    }
}
