package dev.venire.app.cli.analysis;

import dev.venire.app.cli.common.Diagnostics;
import dev.venire.offline.results.VotesFile;
import dev.venire.offline.tuning.Ballot;
import dev.venire.support.input.InvalidInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that say how recorded votes are read. */
public final class VotesOptions {
    @Option(
            names = "--compact",
            paramLabel = "JUDGE",
            split = ",",
            description = "For recorded votes: the compact jury. Default: as in the juries.json beside them.")
    private List<String> compact = new ArrayList<>();

    @Option(
            names = "--frontier",
            paramLabel = "JUDGE",
            split = ",",
            description = "For recorded votes: the frontier jury, with the same default.")
    private List<String> frontier = new ArrayList<>();

    @Option(
            names = "--frontier-cost",
            paramLabel = "N",
            description =
                    "The cost of a frontier call, in compact calls, if costs were not measured. Default: ${DEFAULT-VALUE}.")
    private double frontierCost = 33;

    private int badLines;

    Ballot.Juries juries(Path votes) {
        return VotesFile.readJuries(votes, compact, frontier, frontierCost());
    }

    double frontierCost() {
        if (frontierCost <= 0 || !Double.isFinite(frontierCost)) {
            throw new InvalidInputException("--frontier-cost", "must be a positive number");
        }
        return frontierCost;
    }

    /** Reads the ballots. A bad line is skipped with a warning, and makes {@link #allRead} false. */
    List<Ballot> read(Path votes, Ballot.Juries juries) {
        return VotesFile.read(votes, juries, problem -> {
            if (++badLines <= Diagnostics.MAX_WARNINGS) {
                Diagnostics.warn(problem.getMessage() + "; this line is left out");
            }
        });
    }

    boolean allRead() {
        return badLines == 0;
    }
}
