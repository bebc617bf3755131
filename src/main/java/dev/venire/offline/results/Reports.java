package dev.venire.offline.results;

import dev.venire.support.files.TextFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.UUID;

/** Writes a run's CSV reports and reward files, one grade at a time. */
public final class Reports implements AutoCloseable {
    private final Path folder;
    private final CsvReports csv;
    private final RewardFiles rewards;

    public Reports(StagedFiles files) {
        String runId = UUID.randomUUID().toString();
        this.folder = files.folder();
        try {
            this.csv = new CsvReports(files, runId);
            this.rewards = new RewardFiles(files, runId);
        } catch (IOException e) {
            throw TextFile.describeError(folder, e);
        }
    }

    public void add(GradedSubmission graded) {
        try {
            csv.add(graded);
            rewards.add(graded);
        } catch (IOException e) {
            throw TextFile.describeError(folder, e);
        }
    }

    @Override
    public void close() {
        try (csv) {
            rewards.close();
        } catch (IOException e) {
            throw TextFile.describeError(folder, e);
        }
    }
}
