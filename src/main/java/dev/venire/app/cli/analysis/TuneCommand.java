package dev.venire.app.cli.analysis;

import static java.util.Objects.requireNonNullElse;

import dev.venire.app.cli.common.Diagnostics;
import dev.venire.app.cli.common.ExitCodes;
import dev.venire.app.cli.common.ReportFile;
import dev.venire.offline.results.OutputFiles;
import dev.venire.offline.results.VotesFile;
import dev.venire.offline.statistics.Figures;
import dev.venire.offline.tuning.Ballot;
import dev.venire.offline.tuning.Tuner;
import dev.venire.support.input.InvalidInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code venire tune}: fits a policy to recorded votes, and writes it to {@code policy.json}. */
@Command(
        name = "tune",
        description = "Fits the cheapest policy that agrees with the frontier jury as often as the target says.",
        sortOptions = false,
        exitCodeListHeading = "Exit codes:%n",
        exitCodeList = {
            "0:A policy was written.",
            "1:The data is too thin, or no cheap policy meets the target.",
            "2:Bad usage or input."
        })
public final class TuneCommand implements Callable<Integer> {
    @Parameters(
            paramLabel = "VOTES",
            arity = "0..1",
            description = "Recorded votes. Default: the votes.jsonl that `venire study` left in --out.")
    private @Nullable Path path;

    @Option(
            names = "--target",
            paramLabel = "SHARE",
            description = "The agreement with the frontier jury to reach. Default: ${DEFAULT-VALUE}.")
    private double target = 0.99;

    @Mixin
    private VotesOptions votes = new VotesOptions();

    @Option(names = "--seed", paramLabel = "N", description = "The random seed for splitting the questions.")
    private long seed;

    @Option(names = "--out", paramLabel = "DIR", description = "Where the results go. Default: ${DEFAULT-VALUE}.")
    private Path out = Path.of("venire-out");

    @Override
    public Integer call() {
        if (Double.isNaN(target) || target <= 0.5 || target >= 1) {
            throw new InvalidInputException("--target", "must be a fraction between 0.5 and 1, such as 0.99");
        }
        Path source = requireNonNullElse(path, out);
        Path file = Files.isDirectory(source) || path == null ? source.resolve("votes.jsonl") : source;
        if (!VotesFile.isVotesFile(file)) {
            throw new InvalidInputException(
                    file.toString(), "is not a file of recorded votes; `venire study` writes one");
        }
        Ballot.Juries juries = votes.juries(file);
        Tuner.Result result = Tuner.tune(votes.read(file, juries), juries, target, seed);
        Figures figures = result.policy() == null
                ? new Figures().put("problem", "No policy was written, because " + result.problem() + ".")
                : new Figures();
        try (ReportFile report = new ReportFile(out, "tuning.html", juries.simulated())) {
            FigureText.publish(
                    "Tuning on " + file.getFileName(), figures.putAll(result.figures()), out, "tuning", report);
        }
        if (result.policy() == null) {
            Diagnostics.error(result.problem());
            return ExitCodes.SOME_FAILED;
        }
        OutputFiles.writeJson(out.resolve("policy.json"), result.policy());
        System.out.println("To use the policy, set `ask: tuned` and `tuned: " + out.resolve("policy.json") + "`.");
        return 0;
    }
}
