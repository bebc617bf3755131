package dev.venire.app.cli.analysis;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Maps;
import dev.venire.app.cli.common.ExitCodes;
import dev.venire.app.cli.common.ReportFile;
import dev.venire.app.cli.grade.GradeListener;
import dev.venire.app.cli.grade.GradingRun;
import dev.venire.app.cli.grade.LocalBackend;
import dev.venire.app.cli.grade.RunOptions;
import dev.venire.app.engine.Setup;
import dev.venire.config.Configuration;
import dev.venire.config.policy.PolicySettings;
import dev.venire.offline.dataset.Workload;
import dev.venire.offline.dryrun.DryRun;
import dev.venire.offline.results.Distillation;
import dev.venire.offline.results.GradedSubmission;
import dev.venire.offline.results.OutputFiles;
import dev.venire.offline.results.StagedFiles;
import dev.venire.offline.results.VotesFile;
import dev.venire.offline.statistics.Figures;
import dev.venire.offline.tuning.Ballot;
import dev.venire.offline.tuning.JuryStudy;
import dev.venire.offline.tuning.JuryStudyBuilder;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.support.input.UnknownNames;
import dev.venire.v1.GradeRequest;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code venire study}: compares a policy's compact jury with its frontier jury, from new votes or recorded ones. */
@Command(
        name = "study",
        description =
                "Compares a policy's two juries, by asking all of their judges about the same submissions or by reading recorded votes.",
        sortOptions = false)
public final class StudyCommand implements Callable<Integer> {
    private static final List<String> LONG_FORMAT_COLUMNS =
            List.of("instance", "run", "pool", "compact", "severity", "characters", "length_z");

    @Parameters(paramLabel = "PATH", description = "Anything that `venire grade` takes, or a JSONL of recorded votes.")
    private Path path = Path.of("");

    @Mixin
    private RunOptions options = new RunOptions();

    @Mixin
    private VotesOptions votes = new VotesOptions();

    @Override
    public Integer call() {
        if (!VotesFile.isVotesFile(path)) {
            try (ReportFile report = new ReportFile(options.out)) {
                return studyNewVotes(report) ? 0 : ExitCodes.SOME_FAILED;
            }
        }
        Ballot.Juries juries = votes.juries(path);
        JuryStudy study = new JuryStudy(votes.read(path, juries), juries);
        try (ReportFile report = new ReportFile(options.out, "report.html", juries.simulated())) {
            publish(String.valueOf(path.getFileName()), study, study.figures(), report);
        }
        return votes.allRead() ? 0 : ExitCodes.SOME_FAILED;
    }

    /** Has every judge of both juries vote on every row, and returns whether all rows got a score. */
    private boolean studyNewVotes(ReportFile report) {
        Workload workload = options.workload(path);
        Setup setup = options.config.setup(Workload.folderOf(path));
        PolicySettings policy = policyAskingBothJuries(setup.configuration());
        Setup studySetup =
                setup.withPolicies(Maps.toMap(setup.configuration().policies().keySet(), name -> policy));
        // Excluding the judges of the author's model family would change the juries from row to row.
        Supplier<Stream<Row<GradeRequest>>> rows = () -> options.input
                .requests(workload)
                .map(row -> row.withValue(
                        row.value().toBuilder().clearAuthorFamily().build()));
        LabelledGrade.countLabels(rows, setup::contractOf);
        JuryStudyBuilder builder = new JuryStudyBuilder(policy);
        DryRun dryRun = new DryRun(studySetup.configuration(), studySetup.compiledContracts());
        boolean allGraded = new GradingRun(workload, rows, new LocalBackend(studySetup), options.out)
                .run(staged -> listener(builder, report, dryRun, staged));
        Ballot.Juries juries = VotesFile.withCosts(
                policy.jury().seatNames(),
                requireNonNull(policy.escalateTo()).seatNames(),
                builder.costs(),
                votes.frontierCost(),
                report.isSimulated());
        VotesFile.write(options.out.resolve("votes.jsonl"), builder.ballots(), juries, builder.costs());
        JuryStudy study = new JuryStudy(builder.ballots(), juries);
        publish(workload.name(), study, builder.figures(study), report);
        return allGraded;
    }

    private static GradeListener listener(
            JuryStudyBuilder builder, ReportFile report, DryRun dryRun, StagedFiles staged) {
        OutputFiles.TextOutput examples = new OutputFiles.TextOutput(staged.stage("distillation.jsonl"));
        return new GradeListener() {
            @Override
            public void accept(GradedSubmission graded) {
                report.add(graded);
                LabelledGrade.of(graded).ifPresent(item -> {
                    builder.add(graded.ballotId(), item.contract(), item.submission(), graded.grade(), item.labels());
                    Distillation.examples(graded, dryRun)
                            .forEach(example -> examples.write(OutputFiles.jsonLine(example)));
                });
            }

            @Override
            public void finish() {
                examples.close();
            }
        };
    }

    private PolicySettings policyAskingBothJuries(Configuration configuration) {
        String name = options.input.policy().isEmpty() ? PolicySettings.DEFAULT_NAME : options.input.policy();
        PolicySettings policy = configuration.policies().get(name);
        if (policy == null || policy.escalateTo() == null) {
            throw new InvalidInputException(
                    "--policy",
                    policy == null
                            ? UnknownNames.message(
                                    "policy", name, configuration.policies().keySet())
                            : "must name a policy with two juries, set by jury and escalate-to");
        }
        return policy.askingEveryone();
    }

    private void publish(String name, JuryStudy study, Figures figures, ReportFile report) {
        FigureText.publish("Jury study of " + name, figures, options.out, "study", report);
        OutputFiles.writeCsv(options.out.resolve("long_format.csv"), LONG_FORMAT_COLUMNS, study.longFormat());
    }
}
