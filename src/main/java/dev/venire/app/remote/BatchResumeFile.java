package dev.venire.app.remote;

import dev.venire.support.files.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/** A file that lasts until a batch's results are in, by which a run that was killed finds that batch. */
public final class BatchResumeFile {
    private final Path file;
    private final List<String> lines;

    public BatchResumeFile(Path file) {
        this.file = file;
        try {
            List<String> found = Files.exists(file) ? Files.readAllLines(file) : List.of();
            this.lines = found.isEmpty() ? write(List.of(UUID.randomUUID().toString())) : found;
        } catch (IOException e) {
            throw TextFile.unusable(file, e);
        }
    }

    /** It is random, so that a later run of the same rows is a new batch. */
    public String word() {
        return lines.get(0);
    }

    /** The batch of the run that left this ticket. */
    public Optional<String> earlierBatch() {
        return lines.stream().skip(1).findFirst();
    }

    public void note(String batchId) {
        write(List.of(word(), batchId));
    }

    public void discard() {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            throw TextFile.unusable(file, e);
        }
    }

    private List<String> write(List<String> content) {
        try {
            Files.write(file, content);
            return content;
        } catch (IOException e) {
            throw TextFile.unusable(file, e);
        }
    }
}
