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

@Command(
        name = "study",
        description =
                "Asks both whole juries of a policy about the same submissions, or reads such votes, and compares the two.",
        sortOptions = false)
public final class StudyCommand implements Callable<Integer> {
    private static final List<String> LONG_FORMAT =
            List.of("instance", "run", "pool", "compact", "severity", "characters", "length_z");

    @Parameters(paramLabel = "PATH", description = "Anything that `venire grade` takes, or a JSONL of recorded votes.")
    private Path path = Path.of("");

    @Mixin
    private RunOptions files = new RunOptions();

    @Mixin
    private VotesOptions votes = new VotesOptions();

    @Override
    public Integer call() {
        if (!VotesFile.isOne(path)) {
            try (ReportFile report = new ReportFile(files.out)) {
                return ask(report) ? 0 : ExitCodes.SOME_FAILED;
            }
        }
        Ballot.Juries juries = votes.juries(path);
        JuryStudy study = new JuryStudy(votes.read(path, juries), juries);
        try (ReportFile report = new ReportFile(files.out, "report.html", juries.simulated())) {
            publish(String.valueOf(path.getFileName()), study, study.figures(), report);
        }
        return votes.allRead() ? 0 : ExitCodes.SOME_FAILED;
    }

    private boolean ask(ReportFile report) {
        Workload workload = files.workload(path);
        Setup setup = files.config.setup(Workload.folderOf(path));
        PolicySettings policy = bothJuries(setup.configuration());
        Setup studied =
                setup.withPolicies(Maps.toMap(setup.configuration().policies().keySet(), name -> policy));
        // A family rule would change the juries from row to row.
        Supplier<Stream<Row<GradeRequest>>> rows = () -> files.input
                .requests(workload)
                .map(row ->
                        row.holding(row.value().toBuilder().clearAuthorFamily().build()));
        LabelledGrade.count(rows, setup::contractOf);
        JuryStudyBuilder hearings = new JuryStudyBuilder(policy);
        DryRun dryRun = new DryRun(studied.configuration(), studied.compiledContracts());
        boolean allGraded = new GradingRun(workload, rows, new LocalBackend(studied), files.out)
                .run(staged -> listener(hearings, report, dryRun, staged));
        Ballot.Juries juries = VotesFile.priced(
                policy.jury().seatNames(),
                requireNonNull(policy.escalateTo()).seatNames(),
                hearings.costs(),
                votes.frontierCost(),
                report.isSimulated());
        VotesFile.write(files.out.resolve("votes.jsonl"), hearings.ballots(), juries, hearings.costs());
        JuryStudy study = new JuryStudy(hearings.ballots(), juries);
        publish(workload.name(), study, hearings.figures(study), report);
        return allGraded;
    }

    private static GradeListener listener(
            JuryStudyBuilder hearings, ReportFile report, DryRun dryRun, StagedFiles staged) {
        OutputFiles.TextOutput examples = new OutputFiles.TextOutput(staged.stage("distillation.jsonl"));
        return new GradeListener() {
            @Override
            public void accept(GradedSubmission graded) {
                report.add(graded);
                LabelledGrade.of(graded).ifPresent(item -> {
                    hearings.add(graded.ballotId(), item.contract(), item.submission(), graded.grade(), item.labels());
                    Distillation.examples(graded, dryRun).forEach(example -> examples.write(OutputFiles.line(example)));
                });
            }

            @Override
            public void finish() {
                examples.close();
            }
        };
    }

    private PolicySettings bothJuries(Configuration configuration) {
        String name = files.input.policy().isEmpty() ? PolicySettings.DEFAULT : files.input.policy();
        PolicySettings policy = configuration.policies().get(name);
        if (policy == null || policy.escalateTo() == null) {
            throw new InvalidInputException(
                    "--policy",
                    policy == null
                            ? UnknownNames.unknown(
                                    "policy", name, configuration.policies().keySet())
                            : "must have two juries, as jury and escalate-to");
        }
        return policy.askingEveryone();
    }

    private void publish(String name, JuryStudy study, Figures figures, ReportFile report) {
        FigureText.publish("Jury study of " + name, figures, files.out, "study", report);
        OutputFiles.writeCsv(files.out.resolve("long_format.csv"), LONG_FORMAT, study.longFormat());
    }
}
