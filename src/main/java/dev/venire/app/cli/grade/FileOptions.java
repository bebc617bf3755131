package dev.venire.app.cli.grade;

import dev.venire.app.cli.common.ConfigOption;
import dev.venire.app.cli.common.Diagnostics;
import dev.venire.app.cli.common.InputOptions;
import dev.venire.offline.dataset.ContractLinter;
import dev.venire.offline.dataset.Dataset;
import dev.venire.offline.dataset.Workload;
import dev.venire.offline.results.GradedSubmission;
import dev.venire.offline.results.GradesFile;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.GradeRequest;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What the commands that grade files have in common: their input, their folder of results, and a resumable run. */
public final class FileOptions {
    @Mixin
    public InputOptions input = new InputOptions();

    @Mixin
    public ConfigOption config = new ConfigOption();

    @Option(names = "--out", paramLabel = "DIR", description = "Where the results go. Default: ${DEFAULT-VALUE}.")
    public Path out = Path.of("venire-out");

    public Workload workload(Path path) {
        Dataset imported = input.read(path);
        imported.warnings().stream().limit(Diagnostics.MAX_WARNINGS).forEach(Diagnostics::warn);
        return input.workload(imported, path)
                .orElseThrow(() -> new InvalidInputException(
                        path.toString(), "has no submissions.* file with it; name one with --submissions"));
    }

    /** Grades what is missing, prints the summary, and returns whether all were graded. */
    public boolean grade(
            Workload workload,
            Supplier<Stream<Row<GradeRequest>>> rows,
            GradingBackend backend,
            Supplier<Reader> reader) {
        GradingRun run = new GradingRun(rows, backend, workload.file(), warnOfAnswers());
        RunSummary summary = new RunSummary(workload.tasks());
        try (GradesFile file = new GradesFile(out)) {
            run.grade(file, summary);
            run.verifyInput();
            Reader opened = reader.get();
            run.finish(file, (request, grade) -> {
                summary.add(grade);
                opened.read(new GradedSubmission(
                        request, request.hasContract() ? request.getContract() : backend.contractOf(grade), grade));
            });
            opened.finish();
            System.out.print(summary.table() + backend.remarks());
            System.out.println("\nThe trace of every vote is in " + file.path());
        }
        return summary.allGraded();
    }

    /** Such an answer fails right submissions, and nothing in their scores says why. Each kind is told once. */
    private static Consumer<Row<GradeRequest>> warnOfAnswers() {
        Set<String> told = new HashSet<>();
        return row -> ContractLinter.inAnswer(
                        row.value().getReferenceAnswer(), row.value().getContract())
                .filter(told::add)
                .ifPresent(slip -> Diagnostics.warn(row.origin() + ": " + slip));
    }

    /** Is shown each row's grade, in order. */
    public interface Reader {
        void read(GradedSubmission graded);

        /** Not called after a failure, so that a part of a run never passes for the whole. */
        default void finish() {}
    }
}
