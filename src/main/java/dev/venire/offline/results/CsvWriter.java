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

/** Writes CSV in which text stays text: a cell that a spreadsheet would run as a formula gets an apostrophe first. */
final class CsvWriter implements Closeable {
    private static final Pattern FORMULA = Pattern.compile("[\\t\\r]|[\\s\\p{Z}\\p{Cc}]*+[=+\\-@＝＋－＠]");

    private final Writer out;

    CsvWriter(Path file, List<String> header) throws IOException {
        out = Files.newBufferedWriter(file);
        out.write(String.join(",", header) + "\r\n");
    }

    /** Takes text, numbers and booleans, lists of them, and an empty optional for an unknown. */
    void row(Object... cells) throws IOException {
        out.write(Arrays.stream(cells).map(CsvWriter::cell).collect(joining(",", "", "\r\n")));
    }

    @Override
    public void close() throws IOException {
        out.close();
    }

    /** Text is always quoted, since some spreadsheets split on semicolons and would find a formula after one. */
    private static String cell(Object value) {
        if (value instanceof List<?> cells) {
            return cells.stream().map(CsvWriter::cell).collect(joining(","));
        } else if (value instanceof Optional<?> maybe) {
            return maybe.map(CsvWriter::cell).orElse("");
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
