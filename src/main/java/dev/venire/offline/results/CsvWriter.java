package dev.venire.offline.results;

import static java.util.stream.Collectors.joining;

import java.io.Closeable;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Writes CSV that is safe to open in a spreadsheet: text that would be run as a formula gets a leading apostrophe. */
final class CsvWriter implements Closeable {
    private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|[\\s\\p{Z}\\p{Cc}]*+[=+\\-@＝＋－＠]");

    private final Writer out;

    CsvWriter(Path file, List<String> header) throws IOException {
        out = Files.newBufferedWriter(file);
        out.write(String.join(",", header) + "\r\n");
    }

    /**
     * Writes a row of strings, numbers and booleans. A list becomes several cells, and an empty optional a blank cell.
     */
    void row(Object... cells) throws IOException {
        out.write(Arrays.stream(cells).map(CsvWriter::cell).collect(joining(",", "", "\r\n")));
    }

    @Override
    public void close() throws IOException {
        out.close();
    }

    /**
     * Text is always quoted, since some spreadsheets also split cells at semicolons and would run a formula after one.
     */
    private static String cell(Object value) {
        if (value instanceof List<?> cells) {
            return cells.stream().map(CsvWriter::cell).collect(joining(","));
        } else if (value instanceof Optional<?> optional) {
            return optional.map(CsvWriter::cell).orElse("");
        } else if (value instanceof String text) {
            return '"'
                    + (FORMULA.matcher(text).lookingAt() ? "'" : "")
                    + text.replace("\"", "\"\"").replace('\0', '\uFFFD')
                    + '"';
        } else if (value instanceof Double number) {
            return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
        }
        return value instanceof Boolean flag ? (flag ? "True" : "False") : value.toString();
    }
}
