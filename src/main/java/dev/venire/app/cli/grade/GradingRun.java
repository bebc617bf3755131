package dev.venire.app.cli.grade;

import dev.venire.app.cli.common.Diagnostics;
import dev.venire.app.cli.common.ProgressBar;
import dev.venire.offline.results.GradesFile;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One run over a file's rows, which grades those that an earlier run has not finished. */
final class GradingRun {
    /** What is kept of a row. An invalid one's fingerprint is empty. */
    private record Seen(String fingerprint, String submissionHash, int requestHash) {}

    private final Supplier<Stream<Row<GradeRequest>>> source;
    private final GradingBackend backend;
    private final Path input;
    private final List<Seen> seen;

    /** Input in which nothing can be graded is bad as a whole, and is refused before any result is touched. */
    GradingRun(
            Supplier<Stream<Row<GradeRequest>>> source,
            GradingBackend backend,
            Path input,
            Consumer<Row<GradeRequest>> firstReader) {
        this.source = source;
        this.backend = backend;
        this.input = input;
        try (Stream<Row<GradeRequest>> all = source.get();
                Stream<Row<GradeRequest>> first = source.get()) {
            seen = all.peek(firstReader)
                    .map(row -> new Seen(
                            backend.fingerprint(asJudged(row)).orElse(""),
                            GradesFile.submissionHash(row.value()),
                            row.value().hashCode()))
                    .toList();
            if (seen.stream().map(Seen::fingerprint).allMatch(String::isEmpty)) {
                throw first.findFirst()
                        .flatMap(backend::problemWith)
                        .orElse(new InvalidInputException(input.toString(), "has nothing to grade"));
            }
        }
    }

    void grade(GradesFile file, RunSummary summary) {
        int[] missing = IntStream.range(0, seen.size())
                .filter(row -> !file.resume(row, seen.get(row).fingerprint()))
                .toArray();
        summary.resumed(seen.size() - missing.length);
        try (ProgressBar progress = new ProgressBar(missing.length)) {
            backend.grade(() -> only(missing), progress, grade -> {
                int row = missing[grade.getIndex()];
                file.append(grade.toBuilder()
                        .setIndex(row)
                        .setFingerprint(seen.get(row).fingerprint())
                        .setSubmissionHash(seen.get(row).submissionHash())
                        .build());
                summary.spend(grade.getUsage());
            });
        }
    }

    /** For use before an earlier run's reports are written over. */
    void verifyInput() {
        try (Stream<Row<GradeRequest>> opened = source.get()) {
            Iterator<Row<GradeRequest>> each = opened.iterator();
            seen.forEach(earlier -> next(each, earlier));
            if (each.hasNext()) {
                Diagnostics.warn(input + " has grown since the run began; run again to grade the new rows");
            }
        }
    }

    /** Shows the listener each row with its grade. The input is read again, so that neither is held in memory. */
    void finish(GradesFile file, BiConsumer<GradeRequest, Grade> listener) {
        try (Stream<Row<GradeRequest>> opened = source.get()) {
            Iterator<Row<GradeRequest>> each = opened.iterator();
            file.finish(stored -> {
                GradeRequest request = next(each, seen.get(stored.getIndex())).value();
                Grade grade = withMetadataOf(request, stored);
                listener.accept(request, grade);
                return grade;
            });
        }
    }

    /** No judge sees the metadata, so new labels are no reason to pay again. Only it tells fresh samples apart, though. */
    private static Row<GradeRequest> asJudged(Row<GradeRequest> row) {
        return row.value().getBypassCache()
                ? row
                : row.holding(row.value().toBuilder().clearMetadata().build());
    }

    private static Grade withMetadataOf(GradeRequest request, Grade grade) {
        if (grade.getStatus() == Grade.Status.REJECTED || grade.getMetadata().equals(request.getMetadata())) {
            return grade;
        }
        return (request.hasMetadata()
                        ? grade.toBuilder().setMetadata(request.getMetadata())
                        : grade.toBuilder().clearMetadata())
                .build();
    }

    private Stream<Row<GradeRequest>> only(int[] wanted) {
        AtomicInteger row = new AtomicInteger();
        Stream<Row<GradeRequest>> opened = source.get();
        Iterator<Row<GradeRequest>> each = opened.iterator();
        return seen.stream()
                .map(earlier -> next(each, earlier))
                .filter(unused -> Arrays.binarySearch(wanted, row.getAndIncrement()) >= 0)
                .onClose(opened::close);
    }

    /** Rows are paired with grades by their place, so one that has changed since it was first read stops the run. */
    private Row<GradeRequest> next(Iterator<Row<GradeRequest>> rows, Seen earlier) {
        Row<GradeRequest> row = rows.hasNext() ? rows.next() : null;
        if (row == null || row.value().hashCode() != earlier.requestHash()) {
            throw new InvalidInputException(
                    input.toString(), "changed while it was being graded; the grades so far are kept, so run again");
        }
        return row;
    }
}
