package dev.venire.app.cli.common;

import dev.venire.offline.dataset.Dataset;
import dev.venire.offline.dataset.Workload;
import dev.venire.offline.formats.Importer;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.v1.Contract;
import dev.venire.v1.ExactMatch;
import dev.venire.v1.GradeRequest;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how a rubric and its submissions are read. */
public final class InputOptions {
    @Option(
            names = "--submissions",
            paramLabel = "FILE",
            description = "JSONL, JSON, CSV or tab-separated. Default: the submissions.* in or beside PATH.")
    private @Nullable Path submissions;

    @Option(names = "--policy", paramLabel = "NAME", description = "The policy for rows that do not name one.")
    private String policy = "";

    @Option(
            names = "--exact-match",
            paramLabel = "MODE",
            description = "For a bundle's exact matches: WORD (the default), EQUAL or SUBSTRING.")
    private ExactMatch.Mode matchMode = ExactMatch.Mode.WORD;

    @Option(
            names = "--few-shot",
            paramLabel = "N",
            description = "Shows judges N other items of a labelled dataset as examples.")
    private int fewShot;

    public String policy() {
        return policy;
    }

    public Dataset read(Path path) {
        Dataset dataset = new Importer(matchMode, fewShot).read(path);
        if (fewShot != 0 && dataset.contracts().values().stream().noneMatch(Contract::hasFewShot)) {
            throw new InvalidInputException(
                    "--few-shot",
                    "needs a labelled dataset with one rubric, and " + path + " holds " + dataset.format());
        }
        return dataset;
    }

    /** Returns nothing when there are no submissions for the contracts. */
    public Optional<Workload> workload(Dataset dataset, Path path) {
        return Workload.of(dataset, path, submissions);
    }

    /** Starts a pass over the rows, with {@code --policy} applied. The caller must close the stream. */
    public Stream<Row<GradeRequest>> requests(Workload workload) {
        return workload.requests().map(row -> row.withValue(withDefaultPolicy(row.value())));
    }

    public GradeRequest withDefaultPolicy(GradeRequest request) {
        return request.getPolicy().isEmpty()
                ? request.toBuilder().setPolicy(policy).build()
                : request;
    }
}
