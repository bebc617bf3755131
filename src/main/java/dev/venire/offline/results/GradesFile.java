package dev.venire.offline.results;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.venire.store.grades.Fingerprints;
import dev.venire.support.files.TextFile;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The {@code grades.jsonl} of a results folder. Each grade is appended as it arrives, so that a killed run keeps what
 * it paid for. At the end the file is rewritten with one line for each row of this run, in the input's order. Earlier
 * grades that belong to none of these rows were paid for too, so they move to {@code superseded.jsonl}, where later
 * runs find them.
 */
public final class GradesFile implements AutoCloseable {
    private final Path file;
    private final Path supersededFile;
    private final GradeLog current;
    private final Map<Integer, GradeLog.Line> byRow = new ConcurrentHashMap<>();
    private final Multiset<String> resumed = HashMultiset.create();
    private @Nullable GradeLog superseded;

    public GradesFile(Path folder) {
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw TextFile.describeError(folder, e);
        }
        file = folder.resolve("grades.jsonl");
        supersededFile = folder.resolve("superseded.jsonl");
        current = new GradeLog(file);
        superseded = Files.exists(supersededFile) ? new GradeLog(supersededFile) : null;
    }

    /** Returns the {@code submission_hash} that a grade of this request has in the file: 16 hexadecimal digits. */
    public static String submissionHash(GradeRequest request) {
        return HexFormat.of().toHexDigits(Fingerprints.ofSubmission(request));
    }

    public Path path() {
        return file;
    }

    /**
     * Reuses an earlier run's finished grade for a row, and returns whether there was one. Rows with the same
     * fingerprint each get their own grade, as long as there are enough.
     */
    public boolean resume(int row, String fingerprint) {
        GradeLog log = superseded == null || current.finished().containsKey(fingerprint) ? current : superseded;
        List<GradeLog.Line> earlier = log.finished().get(fingerprint);
        if (earlier.isEmpty() || fingerprint.isEmpty()) {
            return false;
        }
        byRow.put(row, earlier.get(Math.min(resumed.add(fingerprint, 1), earlier.size() - 1)));
        return true;
    }

    public void append(Grade grade) {
        byRow.put(grade.getIndex(), current.append(line(grade)));
    }

    /**
     * Rewrites the file in the rows' order, passing each grade through the function. If the function throws, the file
     * stays as it was.
     */
    public void rewriteInOrder(UnaryOperator<Grade> update) {
        Path sorted = file.resolveSibling(".grades.jsonl.tmp");
        try {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(sorted), 1 << 16)) {
                for (int row = 0; row < byRow.size(); row++) {
                    byte[] json = requireNonNull(byRow.get(row)).read();
                    Grade grade = ProtoJson.readStored(json, Grade.getDefaultInstance())
                            .orThrow();
                    Grade updated = update.apply(grade.toBuilder().setIndex(row).build());
                    out.write(updated.equals(grade) ? json : line(updated));
                }
                moveUnusedToSuperseded();
            } catch (RuntimeException e) {
                Files.delete(sorted);
                throw e;
            }
            Files.move(sorted, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw TextFile.describeError(file, e);
        }
    }

    @Override
    public void close() {
        current.close();
        if (superseded != null) {
            superseded.close();
        }
    }

    private void moveUnusedToSuperseded() {
        current.finished().forEach((fingerprint, line) -> {
            if (!resumed.contains(fingerprint) && !superseded().finished().containsKey(fingerprint)) {
                superseded().append(line.read());
            }
        });
    }

    private GradeLog superseded() {
        if (superseded == null) {
            superseded = new GradeLog(supersededFile);
        }
        return superseded;
    }

    private static byte[] line(Grade grade) {
        byte[] json = ProtoJson.write(grade);
        return ByteBuffer.allocate(json.length + 1).put(json).put((byte) '\n').array();
    }
}
