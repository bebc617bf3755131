package dev.venire.app.cli.grade;

import dev.venire.app.cli.common.ExitCodes;
import dev.venire.app.cli.common.ReportFile;
import dev.venire.app.remote.RemoteServer;
import dev.venire.offline.dataset.Workload;
import dev.venire.offline.results.GradedSubmission;
import dev.venire.offline.results.Reports;
import dev.venire.offline.statistics.Figures;
import java.net.URI;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "grade",
        description = "Grades files. Run again, it grades only what is missing, incomplete or changed.",
        sortOptions = false,
        exitCodeListHeading = "Exit codes:%n",
        exitCodeList = {"0:All were graded.", "1:Some were not.", "2:Bad usage or input."})
public final class GradeCommand implements Callable<Integer> {
    @Parameters(paramLabel = "PATH", description = "A bundle, a contract, a rubric, a dataset, or a file of requests.")
    private Path path = Path.of("");

    @Mixin
    private RunOptions files = new RunOptions();

    @Option(
            names = "--server",
            paramLabel = "URL",
            description = "Has this server grade them, as a batch. The key is in VENIRE_API_KEY.")
    private @Nullable URI server;

    @Option(
            names = "--ca-file",
            paramLabel = "FILE",
            description = "The certificates that the server's is checked against.")
    private @Nullable Path authority;

    @Option(
            names = "--no-reports",
            description = "Writes only grades.jsonl. The CSV reports repeat a submission for each vote.")
    private boolean noReports;

    @Override
    public Integer call() {
        Workload workload = files.workload(path);
        GradingBackend backend = server == null
                ? new LocalBackend(files.config.setup(Workload.folderOf(path)))
                : new RemoteBackend(new RemoteServer(server, authority, System.getenv()), files.out);
        GradingRun run = new GradingRun(workload, () -> files.input.requests(workload), backend, files.out);
        try (ReportFile report = new ReportFile(files.out)) {
            boolean allGraded = run.run(staged -> noReports ? graded -> {} : writing(new Reports(staged), report));
            if (!noReports) {
                System.out.println("The report is " + report.finish("Grades of " + workload.name(), new Figures()));
            }
            return allGraded ? 0 : ExitCodes.SOME_FAILED;
        }
    }

    private static GradeListener writing(Reports reports, ReportFile report) {
        return new GradeListener() {
            @Override
            public void accept(GradedSubmission graded) {
                reports.add(graded);
                report.add(graded);
            }

            @Override
            public void finish() {
                reports.close();
            }
        };
    }
}
