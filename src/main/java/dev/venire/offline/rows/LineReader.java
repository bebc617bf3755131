package dev.venire.offline.rows;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Lists;
import dev.venire.support.files.TextFile;
import dev.venire.support.input.Limits;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a text file line by line. It accepts any line ending, bounds the memory that one line can take, and lets the
 * caller push lines back to read them again.
 */
final class LineReader implements AutoCloseable {
    /** A line without its ending. Line numbers start at 1. */
    record Line(int number, String text) {
        boolean isTooLong() {
            return text.length() > Limits.MAX_MESSAGE_BYTES;
        }
    }

    private final Path file;
    private final BufferedReader reader;
    private final char[] buffer = new char[1 << 16];
    private final Deque<Line> pushedBack = new ArrayDeque<>();
    private int position;
    private int bufferEnd;
    private int lineNumber;

    LineReader(Path file) {
        this.file = file;
        this.reader = TextFile.open(file);
    }

    String origin(Line line) {
        return file + ":" + line.number();
    }

    @Nullable
    Line next() {
        try {
            return pushedBack.isEmpty() ? read() : pushedBack.pop();
        } catch (IOException e) {
            throw TextFile.describeError(file, e);
        }
    }

    @Nullable
    Line nextNonBlank() {
        Line line = next();
        while (line != null && line.text().isBlank()) {
            line = next();
        }
        return line;
    }

    void pushBack(List<Line> lines) {
        Lists.reverse(lines).forEach(pushedBack::push);
    }

    @Override
    public void close() {
        try {
            reader.close();
        } catch (IOException e) {
            throw TextFile.describeError(file, e);
        }
    }

    /** Reads a line. An oversized one is truncated soon after the limit, so it still counts as too long. */
    private @Nullable Line read() throws IOException {
        StringBuilder line = new StringBuilder();
        while (fillBuffer()) {
            int start = position;
            while (position < bufferEnd && buffer[position] != '\n' && buffer[position] != '\r') {
                position++;
            }
            if (line.length() <= Limits.MAX_MESSAGE_BYTES) {
                line.append(buffer, start, position - start);
            }
            if (position < bufferEnd) {
                if (buffer[position++] == '\r' && fillBuffer() && buffer[position] == '\n') {
                    position++;
                }
                return toLine(line);
            }
        }
        return line.isEmpty() ? null : toLine(line);
    }

    /** Drops leading byte-order marks, which appear in the middle of a file that was concatenated from several. */
    private Line toLine(StringBuilder text) {
        return new Line(++lineNumber, CharMatcher.is('\uFEFF').trimLeadingFrom(text));
    }

    private boolean fillBuffer() throws IOException {
        if (position == bufferEnd) {
            position = 0;
            bufferEnd = Math.max(0, reader.read(buffer));
        }
        return bufferEnd > 0;
    }
}
