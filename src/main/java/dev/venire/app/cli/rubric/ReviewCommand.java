package dev.venire.app.cli.rubric;

import dev.venire.app.cli.common.CommandRuntime;
import dev.venire.app.cli.common.ConfigOption;
import dev.venire.app.cli.common.ExitCodes;
import dev.venire.app.cli.common.TextTable;
import dev.venire.app.engine.Engine;
import dev.venire.offline.authoring.MetaRubric;
import dev.venire.offline.dataset.Workload;
import dev.venire.offline.formats.Importer;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Contract;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.Vote;
import dev.venire.v1.Vote.Verdict;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code venire rubric review}: grades rubrics against the {@link MetaRubric}, and prints their weaknesses. */
@Command(
        name = "review",
        description = "Has a jury grade each rubric in PATH against a meta-rubric, and prints what it finds.")
public final class ReviewCommand implements Callable<Integer> {
    @Parameters(paramLabel = "PATH", description = "A bundle, a contract or a rubric.")
    private Path path = Path.of("");

    @Option(names = "--policy", paramLabel = "NAME", description = "The policy that chooses the reviewing judges.")
    private String policy = "";

    @Option(
            names = "--limit",
            paramLabel = "N",
            description = "Reviews only the first N rubrics. Default: ${DEFAULT-VALUE}.")
    private int limit = 20;

    @Mixin
    private ConfigOption config = new ConfigOption();

    @Override
    public Integer call() {
        Map<String, Contract> rubrics = Importer.DEFAULT.read(path).contracts();
        if (rubrics.isEmpty() || limit < 1) {
            throw new InvalidInputException(path.toString(), "holds no rubric to review");
        }
        try (Engine engine = new Engine(CommandRuntime.vertx(), config.setup(Workload.folderOf(path)))) {
            boolean allGraded = true;
            for (Map.Entry<String, Contract> rubric :
                    rubrics.entrySet().stream().limit(limit).toList()) {
                Grade review = engine.pipeline()
                        .grade(Caller.ANONYMOUS, MetaRubric.reviewRequest(rubric.getKey(), rubric.getValue(), policy))
                        .await()
                        .indefinitely();
                print(review);
                allGraded &= review.hasScore();
            }
            if (rubrics.size() > limit) {
                System.out.println((rubrics.size() - limit) + " more were not reviewed; see --limit.");
            }
            return allGraded ? 0 : ExitCodes.SOME_FAILED;
        }
    }

    private void print(Grade review) {
        String result = review.hasScore()
                ? String.format(Locale.ROOT, "score %.2f", review.getScore())
                : review.getStatus().name();
        System.out.println(Excerpt.oneLine(review.getTaskId().isEmpty() ? path.toString() : review.getTaskId(), 200)
                + ": " + result + (review.getSimulated() ? " (simulated)" : ""));
        TextTable findings = new TextTable();
        review.getCriteriaList().stream()
                .filter(criterion ->
                        criterion.getVerdict() != (criterion.getWeight() > 0 ? Verdict.MET : Verdict.UNMET))
                .forEach(criterion -> findings.row(
                        "",
                        criterion.getId(),
                        criterion.hasVerdict() ? criterion.getVerdict() : "undecided",
                        reason(criterion)));
        System.out.println(findings);
    }

    private static String reason(CriterionResult criterion) {
        return criterion.getVotesList().stream()
                .filter(vote ->
                        vote.getJury().equals(criterion.getDecidedBy()) && vote.getVerdict() == criterion.getVerdict())
                .map(Vote::getReason)
                .findFirst()
                .orElse(criterion.getFailure().getMessage());
    }
}
