package dev.venire.app.cli.common;

import static java.util.Objects.requireNonNull;

import dev.venire.offline.report.HtmlReport;
import dev.venire.offline.results.GradedSubmission;
import dev.venire.offline.results.OutputFiles;
import dev.venire.offline.results.StagedFiles;
import dev.venire.offline.statistics.Figures;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * An HTML report, written one grade at a time. No file is created until the first write, and an earlier report is
 * replaced only by {@link #finish}.
 */
public final class ReportFile implements AutoCloseable {
    private final StagedFiles staged;
    private final String name;
    private final HtmlReport page = new HtmlReport();
    private OutputFiles.@Nullable TextOutput out;
    private boolean simulated;

    public ReportFile(Path folder) {
        this(folder, "report.html", false);
    }

    public ReportFile(Path folder, String name, boolean simulated) {
        this.staged = new StagedFiles(folder);
        this.name = name;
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
                GradedSubmission.plainText(graded.request().getSubmission())));
    }

    /** Completes the report, moves it into place, and returns its path. */
    public Path finish(String title, Figures figures) {
        write(page.end(title, simulated, figures.asMap()));
        requireNonNull(out).close();
        staged.commit();
        return staged.folder().resolve(name);
    }

    /** Discards a report that was not finished. */
    @Override
    public void close() {
        staged.close();
    }

    private void write(String text) {
        if (out == null) {
            out = new OutputFiles.TextOutput(staged.stage(name));
            out.write(page.begin());
        }
        out.write(text);
    }
}
