package dev.venire.app.cli.grade;

import dev.venire.app.cli.common.ConfigOption;
import dev.venire.app.cli.common.Diagnostics;
import dev.venire.app.cli.common.InputOptions;
import dev.venire.offline.dataset.Dataset;
import dev.venire.offline.dataset.Workload;
import dev.venire.support.input.InvalidInputException;
import java.nio.file.Path;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of the commands that start a {@link GradingRun}: the input, the configuration and the results folder. */
public final class RunOptions {
    @Mixin
    public InputOptions input = new InputOptions();

    @Mixin
    public ConfigOption config = new ConfigOption();

    @Option(names = "--out", paramLabel = "DIR", description = "Where the results go. Default: ${DEFAULT-VALUE}.")
    public Path out = Path.of("venire-out");

    /** Imports the contracts at a path, prints their warnings, and finds their submissions. */
    public Workload workload(Path path) {
        Dataset dataset = input.read(path);
        Diagnostics.warnOfAll(dataset.warnings());
        return input.workload(dataset, path)
                .orElseThrow(() -> new InvalidInputException(
                        path.toString(), "has no submissions.* file with it; name one with --submissions"));
    }
}
