package dev.venire.app.cli.check;

import dev.venire.app.cli.common.ConfigOption;
import dev.venire.app.cli.common.InputOptions;
import dev.venire.app.engine.Setup;
import dev.venire.offline.dataset.ContractLinter;
import dev.venire.offline.dataset.Dataset;
import dev.venire.offline.dataset.Workload;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code venire check}: validates the configuration, and runs {@link InputCheck} and {@link JudgeCheck} if asked. */
@Command(
        name = "check",
        description =
                "Checks the configuration and PATH without calling a judge, warns of likely mistakes, and estimates the cost.",
        sortOptions = false)
public final class CheckCommand implements Callable<Integer> {
    @Parameters(paramLabel = "PATH", arity = "0..1", description = "Anything that `venire grade` takes.")
    private @Nullable Path path;

    @Mixin
    private InputOptions input = new InputOptions();

    @Mixin
    private ConfigOption config = new ConfigOption();

    @Option(names = "--judges", description = "Also makes one small call to each judge, and says what is wrong.")
    private boolean probeJudges;

    @Override
    public Integer call() {
        Path folder = path == null ? null : Workload.folderOf(path);
        Dataset dataset = path == null ? null : input.read(path);
        Setup setup = probeJudges ? config.setup(folder) : config.setupWithoutKeys(folder);
        int exitCode = 0;
        if (path != null && dataset != null) {
            exitCode = new InputCheck(setup, input).run(path, dataset);
        } else {
            System.out.println("The configuration is valid.");
            InputCheck.printWarnings(ContractLinter.lint(new Dataset("", setup.contracts(), null, List.of())));
        }
        return probeJudges ? Math.max(exitCode, JudgeCheck.run(setup)) : exitCode;
    }
}
