package dev.venire.app.remote;

import dev.venire.support.files.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * The file by which the next run finds a killed run's batch. Its first line is a nonce, and its second is the batch's
 * id once that is known. It is deleted when the batch's results are in.
 */
public final class BatchResumeFile {
    private final Path file;
    private final List<String> lines;

    public BatchResumeFile(Path file) {
        this.file = file;
        try {
            List<String> found = Files.exists(file) ? Files.readAllLines(file) : List.of();
            this.lines = found.isEmpty() ? write(List.of(UUID.randomUUID().toString())) : found;
        } catch (IOException e) {
            throw TextFile.describeError(file, e);
        }
    }

    /** Returns the random part of the batch's request id. It makes a later run of the same rows a new batch. */
    public String nonce() {
        return lines.get(0);
    }

    /** Returns the id of the batch of the run that left this file. */
    public Optional<String> earlierBatchId() {
        return lines.stream().skip(1).findFirst();
    }

    public void saveBatchId(String batchId) {
        write(List.of(nonce(), batchId));
    }

    public void delete() {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            throw TextFile.describeError(file, e);
        }
    }

    private List<String> write(List<String> content) {
        try {
            Files.write(file, content);
            return content;
        } catch (IOException e) {
            throw TextFile.describeError(file, e);
        }
    }
}
