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

/** {@code venire grade}: grades a file of submissions, here or on a server. {@link GradingRun} has the steps. */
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
    private RunOptions options = new RunOptions();

    @Option(
            names = "--server",
            paramLabel = "URL",
            description = "Sends the rows to this server as a batch. The API key is read from VENIRE_API_KEY.")
    private @Nullable URI server;

    @Option(
            names = "--ca-file",
            paramLabel = "FILE",
            description = "A PEM file of the CA certificates to trust for the server.")
    private @Nullable Path caFile;

    @Option(
            names = "--no-reports",
            description = "Writes only grades.jsonl. The CSV reports repeat a submission for each vote.")
    private boolean noReports;

    @Override
    public Integer call() {
        Workload workload = options.workload(path);
        GradingBackend backend = server == null
                ? new LocalBackend(options.config.setup(Workload.folderOf(path)))
                : new RemoteBackend(new RemoteServer(server, caFile, System.getenv()), options.out);
        GradingRun run = new GradingRun(workload, () -> options.input.requests(workload), backend, options.out);
        try (ReportFile report = new ReportFile(options.out)) {
            boolean allGraded = run.run(staged -> noReports ? graded -> {} : reportWriter(new Reports(staged), report));
            if (!noReports) {
                System.out.println("The report is " + report.finish("Grades of " + workload.name(), new Figures()));
            }
            return allGraded ? 0 : ExitCodes.SOME_FAILED;
        }
    }

    private static GradeListener reportWriter(Reports reports, ReportFile report) {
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
