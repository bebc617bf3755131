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

/** A text file's lines, of any ending and of bounded length. Lines can be put back, to be read again. */
final class LineReader implements AutoCloseable {
    /** A line and its number, from 1. */
    record Line(int number, String text) {
        boolean isTooLong() {
            return text.length() > Limits.MAX_MESSAGE_BYTES;
        }
    }

    private final Path file;
    private final BufferedReader reader;
    private final char[] block = new char[1 << 16];
    private final Deque<Line> putBack = new ArrayDeque<>();
    private int position;
    private int length;
    private int number;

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
            return putBack.isEmpty() ? read() : putBack.pop();
        } catch (IOException e) {
            throw TextFile.unusable(file, e);
        }
    }

    @Nullable
    Line nextWithText() {
        Line line = next();
        while (line != null && line.text().isBlank()) {
            line = next();
        }
        return line;
    }

    void putBack(List<Line> lines) {
        Lists.reverse(lines).forEach(putBack::push);
    }

    @Override
    public void close() {
        try {
            reader.close();
        } catch (IOException e) {
            throw TextFile.unusable(file, e);
        }
    }

    /** Of a line that is too long, only enough is kept to show that it is. */
    private @Nullable Line read() throws IOException {
        StringBuilder line = new StringBuilder();
        while (fill()) {
            int start = position;
            while (position < length && block[position] != '\n' && block[position] != '\r') {
                position++;
            }
            if (line.length() <= Limits.MAX_MESSAGE_BYTES) {
                line.append(block, start, position - start);
            }
            if (position < length) {
                if (block[position++] == '\r' && fill() && block[position] == '\n') {
                    position++;
                }
                return numbered(line);
            }
        }
        return line.isEmpty() ? null : numbered(line);
    }

    /** Files that were joined end to end keep their byte-order marks. */
    private Line numbered(StringBuilder text) {
        return new Line(++number, CharMatcher.is('\uFEFF').trimLeadingFrom(text));
    }

    private boolean fill() throws IOException {
        if (position == length) {
            position = 0;
            length = Math.max(0, reader.read(block));
        }
        return length > 0;
    }
}
