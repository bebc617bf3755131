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
 * Splits delimited text into records, by RFC 4180. It is our own because libraries cannot go on after a broken quote:
 * here that spoils one line, and the lines that it ran into are read again.
 */
final class CsvReader {
    private final LineReader lines;
    private final char delimiter;

    CsvReader(LineReader lines, char delimiter) {
        this.lines = lines;
        this.delimiter = delimiter;
    }

    @Nullable
    Row<List<String>> next() {
        LineReader.Line first = lines.nextWithText();
        if (first == null) {
            return null;
        }
        Row<List<String>> unread = Row.of(List.<String>of()).from(lines.origin(first));
        if (first.isTooLong()) {
            return unread.failing(new InvalidInputException("", "the line " + Limits.MESSAGE_TOO_LARGE));
        }
        List<LineReader.Line> further = new ArrayList<>();
        Optional<List<String>> cells = split(first.text(), further);
        if (cells.isPresent()) {
            return unread.holding(cells.get());
        }
        lines.putBack(further);
        // Tab-separated text is often written with no quoting at all.
        return delimiter == '\t'
                ? unread.holding(Splitter.on(delimiter).splitToList(first.text()))
                : unread.failing(new InvalidInputException(
                        "", "a quoted cell is not closed properly; a quotation mark inside one is written twice"));
    }

    /** Takes further lines while a quoted cell is open. Empty when the quoting is broken. */
    private Optional<List<String>> split(String firstLine, List<LineReader.Line> further) {
        List<String> cells = new ArrayList<>();
        StringBuilder cell = new StringBuilder();
        String line = firstLine;
        boolean quoted = false;
        boolean closed = false;
        int i = 0;
        while (i < line.length() || quoted) {
            if (i == line.length()) {
                LineReader.Line next = cell.length() > Limits.MAX_MESSAGE_BYTES ? null : lines.next();
                if (next == null) {
                    return Optional.empty();
                }
                further.add(next);
                cell.append('\n');
                line = next.text();
                i = 0;
                continue;
            }
            char c = line.charAt(i++);
            if (quoted && c == '"' && line.startsWith("\"", i)) {
                cell.append(line.charAt(i++));
            } else if (quoted && c == '"') {
                quoted = false;
                closed = true;
            } else if (!quoted && c == delimiter) {
                cells.add(cell.toString());
                cell.setLength(0);
                closed = false;
            } else if (closed && c != ' ') {
                return Optional.empty();
            } else if (!quoted && c == '"' && CharMatcher.is(' ').matchesAllOf(cell)) {
                cell.setLength(0);
                quoted = true;
            } else if (!closed) {
                cell.append(c);
            }
        }
        cells.add(cell.toString());
        return Optional.of(cells);
    }
}
