package dev.venire.offline.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ListMultimap;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Multimaps;
import dev.venire.support.files.TextFile;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Grade;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * An append-only file with one grade on each line, locked while it is open. If a run was killed in the middle of a
 * line, that partial line is dropped when the file is next opened.
 */
final class GradeLog implements AutoCloseable {
    private static final int FORMAT_VERSION = 1;

    /** The position of one grade in a log. */
    record Line(GradeLog log, long offset, int length) {
        byte[] read() {
            try {
                return Channels.newInputStream(log.channel.position(offset)).readNBytes(length);
            } catch (IOException e) {
                throw TextFile.describeError(log.file, e);
            }
        }
    }

    private final Path file;
    private final FileChannel channel;
    private final ListMultimap<String, Line> finished =
            MultimapBuilder.linkedHashKeys().arrayListValues(1).build();
    private boolean hasGrades;
    private long end;

    GradeLog(Path file) {
        this.file = file;
        try {
            channel = FileChannel.open(
                    file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
            if (channel.tryLock() == null) {
                throw cannotUse("another run is writing it");
            }
            byte[] rest = scan();
            if (channel.size() > 0 && !hasGrades && !(end == 0 && isTruncatedGrade(rest))) {
                throw cannotUse("was not written by `venire grade`");
            }
            channel.truncate(end);
        } catch (IOException e) {
            throw TextFile.describeError(file, e);
        }
    }

    /** Returns the grades that earlier runs finished, by fingerprint. */
    ListMultimap<String, Line> finished() {
        return Multimaps.unmodifiableListMultimap(finished);
    }

    Line append(byte[] line) {
        Line position = new Line(this, end, line.length);
        try {
            for (ByteBuffer rest = ByteBuffer.wrap(line); rest.hasRemaining(); ) {
                end += channel.write(rest, end);
            }
        } catch (IOException e) {
            throw TextFile.describeError(file, e);
        }
        return position;
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw TextFile.describeError(file, e);
        }
    }

    /** Indexes every complete line, and returns the bytes after the last one. */
    private byte[] scan() throws IOException {
        InputStream in = Channels.newInputStream(channel);
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        byte[] block = new byte[1 << 16];
        for (int length = in.read(block); length > 0; length = in.read(block)) {
            int start = 0;
            for (int i = 0; i < length; i++) {
                if (block[i] == '\n') {
                    line.write(block, start, i + 1 - start);
                    index(line.toByteArray(), new Line(this, end, line.size()));
                    end += line.size();
                    line.reset();
                    start = i + 1;
                }
            }
            line.write(block, start, length - start);
        }
        return line.toByteArray();
    }

    private static boolean isTruncatedGrade(byte[] json) {
        String text = new String(json, UTF_8);
        return text.startsWith("{\"request_id\":\"") && !text.stripTrailing().endsWith("}");
    }

    /** Indexes a line that holds a finished grade. A damaged line is skipped, so its row is graded again. */
    private void index(byte[] json, Line line) {
        Row<Grade> row = ProtoJson.readStored(json, Grade.getDefaultInstance());
        Grade grade = row.value();
        if (grade.getFormatVersion() > FORMAT_VERSION) {
            throw cannotUse("was written by a newer Venire");
        }
        if (row.problem() == null && grade.getFormatVersion() > 0 && grade.hasFingerprint()) {
            hasGrades = true;
            if (grade.hasScore() || grade.getStatus() == Grade.Status.NOT_ASSESSABLE) {
                finished.put(grade.getFingerprint(), line);
            }
        }
    }

    private InvalidInputException cannotUse(String problem) {
        return new InvalidInputException(file.toString(), problem + "; choose another --out");
    }
}
