package dev.venire.app.cli.grade;

import com.google.common.collect.Lists;
import dev.venire.app.cli.common.Diagnostics;
import dev.venire.app.cli.common.ProgressBar;
import dev.venire.offline.dataset.ContractLinter;
import dev.venire.offline.dataset.Workload;
import dev.venire.offline.results.GradedSubmission;
import dev.venire.offline.results.GradesFile;
import dev.venire.offline.results.StagedFiles;
import dev.venire.support.files.FileVersion;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One resumable run over a file of submissions. It grades the rows that no earlier run in the same results folder has
 * finished.
 *
 * <p>The input is read twice: once to detect its charset, and once to fingerprint its rows and copy them to a {@link
 * RowSpool}. Grading and the reports read that copy, so neither rows nor grades are held in memory. Only a file that
 * changes during the run is read again, to see whether its rows are still the ones that were graded.
 */
public final class GradingRun {
    /** What is kept in memory for a row. The fingerprint of an invalid row is empty. */
    private record RowHashes(String fingerprint, String submissionHash, int requestHash) {}

    private final Workload workload;
    private final Supplier<Stream<Row<GradeRequest>>> input;
    private final GradingBackend backend;
    private final Path out;
    private final RunSummary summary;
    private final List<RowHashes> hashes = new ArrayList<>();
    private final Set<String> warnings = new HashSet<>();

    /** Each call of {@code input} starts a new pass over the workload's rows. */
    public GradingRun(Workload workload, Supplier<Stream<Row<GradeRequest>>> input, GradingBackend backend, Path out) {
        this.workload = workload;
        this.input = input;
        this.backend = backend;
        this.out = out;
        this.summary = new RunSummary(workload.taskIds());
    }

    /**
     * Grades the missing rows, writes the results, prints the summary, and returns whether every row has a score.
     *
     * @param reports opens the listener once grading is over. The files that it stages replace an earlier run's only if
     *     the whole run succeeds.
     */
    public boolean run(Function<StagedFiles, GradeListener> reports) {
        Optional<FileVersion> version = FileVersion.of(workload.file());
        try (RowSpool spool = new RowSpool(out, workload.contracts())) {
            readInput(spool);
            requireValidRow(spool);
            workload.contractWarnings().stream()
                    .limit(Diagnostics.MAX_WARNINGS)
                    .forEach(warning -> System.out.println("warning: " + warning));
            try (GradesFile grades = new GradesFile(out);
                    StagedFiles staged = new StagedFiles(out)) {
                gradeMissingRows(spool, grades);
                boolean unchanged = FileVersion.of(workload.file()).equals(version);
                try (Stream<Row<GradeRequest>> rows =
                        unchanged ? IntStream.range(0, hashes.size()).mapToObj(spool::get) : input.get()) {
                    writeResults(rows.iterator(), grades, reports.apply(staged));
                }
                staged.commit();
                System.out.print(summary.table() + backend.summaryLines());
                System.out.println("\nThe trace of every vote is in " + grades.path());
            }
        }
        return summary.allGraded();
    }

    private void readInput(RowSpool spool) {
        try (Stream<Row<GradeRequest>> rows = input.get()) {
            rows.forEachOrdered(row -> {
                warnOfSuspectReference(row);
                hashes.add(new RowHashes(
                        backend.fingerprint(withoutLabels(row)).orElse(""),
                        GradesFile.submissionHash(row.value()),
                        row.value().hashCode()));
                spool.add(row);
            });
        }
    }

    /** Refuses input that has no valid row, before the results folder is touched. */
    private void requireValidRow(RowSpool spool) {
        if (hashes.stream().allMatch(row -> row.fingerprint().isEmpty())) {
            InvalidInputException empty =
                    new InvalidInputException(workload.file().toString(), "has nothing to grade");
            throw hashes.isEmpty() ? empty : backend.problemWith(spool.get(0)).orElse(empty);
        }
    }

    private void gradeMissingRows(RowSpool spool, GradesFile grades) {
        List<Integer> missing = IntStream.range(0, hashes.size())
                .filter(row -> !grades.resume(row, hashes.get(row).fingerprint()))
                .boxed()
                .toList();
        summary.setResumed(hashes.size() - missing.size());
        try (ProgressBar progress = new ProgressBar(missing.size())) {
            backend.grade(Lists.transform(missing, spool::get), progress, grade -> {
                int row = missing.get(grade.getIndex());
                grades.append(grade.toBuilder()
                        .setIndex(row)
                        .setFingerprint(hashes.get(row).fingerprint())
                        .setSubmissionHash(hashes.get(row).submissionHash())
                        .build());
                summary.addUsage(grade.getUsage());
            });
        }
    }

    /** Puts the grades in the input's order, and gives each to the listener together with its row. */
    private void writeResults(Iterator<Row<GradeRequest>> rows, GradesFile grades, GradeListener listener) {
        grades.rewriteInOrder(stored -> {
            GradeRequest request = nextUnchanged(rows, stored.getIndex());
            Grade grade = withMetadataOf(request, stored);
            summary.add(grade);
            listener.accept(new GradedSubmission(
                    request, request.hasContract() ? request.getContract() : backend.contractOf(grade), grade));
            return grade;
        });
        listener.finish();
    }

    /**
     * Reads the next row for the reports. Rows are paired with grades by position, so a row that differs from the one
     * that was graded stops the run. Rows added at the end get only a warning.
     */
    private GradeRequest nextUnchanged(Iterator<Row<GradeRequest>> rows, int index) {
        GradeRequest request = rows.hasNext() ? rows.next().value() : null;
        if (request == null || request.hashCode() != hashes.get(index).requestHash()) {
            throw new InvalidInputException(
                    workload.file().toString(),
                    "changed while it was being graded; the grades so far are kept, so run again");
        }
        if (index == hashes.size() - 1 && rows.hasNext()) {
            Diagnostics.warn(workload.file() + " has grown since the run began; run again to grade the new rows");
        }
        return request;
    }

    /**
     * Warns of a reference answer that a spreadsheet seems to have mangled, such as {@code 4.0} or {@code #N/A}. It
     * would fail correct submissions, and nothing in their scores would say why. Each warning is printed once.
     */
    private void warnOfSuspectReference(Row<GradeRequest> row) {
        ContractLinter.lintReferenceAnswers(row.value(), row.value().getContract()).stream()
                .filter(warnings::add)
                .forEach(warning -> Diagnostics.warn(row.origin() + ": " + warning));
    }

    /**
     * Leaves the metadata out of a row's fingerprint. No judge sees it, so new labels are no reason to pay again. It is
     * kept for a row that bypasses the cache, where it alone tells one fresh sample from another.
     */
    private static Row<GradeRequest> withoutLabels(Row<GradeRequest> row) {
        return row.value().getBypassCache()
                ? row
                : row.withValue(row.value().toBuilder().clearMetadata().build());
    }

    /** Gives a resumed grade the metadata that its row has in this run. */
    private static Grade withMetadataOf(GradeRequest request, Grade grade) {
        if (grade.getStatus() == Grade.Status.REJECTED || grade.getMetadata().equals(request.getMetadata())) {
            return grade;
        }
        return (request.hasMetadata()
                        ? grade.toBuilder().setMetadata(request.getMetadata())
                        : grade.toBuilder().clearMetadata())
                .build();
    }
}
