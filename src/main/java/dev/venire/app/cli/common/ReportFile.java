package dev.venire.app.cli.common;

import static java.util.Objects.requireNonNull;

import dev.venire.offline.report.HtmlReport;
import dev.venire.offline.results.GradedSubmission;
import dev.venire.offline.results.OutputFiles;
import dev.venire.offline.statistics.Figures;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** {@code report.html}, which is begun with the first thing that goes into it. */
public final class ReportFile {
    private final Path file;
    private final HtmlReport page = new HtmlReport();
    private OutputFiles.@Nullable TextOutput out;
    private boolean simulated;

    public ReportFile(Path folder) {
        this(folder.resolve("report.html"), false);
    }

    public ReportFile(Path file, boolean simulated) {
        this.file = file;
        this.simulated = simulated;
    }

    public boolean isSimulated() {
        return simulated;
    }

    public void add(GradedSubmission graded) {
        simulated |= graded.grade().getSimulated();
        write(page.add(
                graded.grade(),
                graded.contract(),
                GradedSubmission.textOf(graded.request().getSubmission())));
    }

    public Path finish(String title, Figures figures) {
        write(page.end(title, simulated, figures.asMap()));
        requireNonNull(out).close();
        return file;
    }

    private void write(String text) {
        if (out == null) {
            out = new OutputFiles.TextOutput(file);
            out.write(page.begin());
        }
        out.write(text);
    }
}
