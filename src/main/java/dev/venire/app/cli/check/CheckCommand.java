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

@Command(
        name = "check",
        description =
                "Checks the configuration and PATH without any call, warns of likely slips, and estimates the cost.",
        sortOptions = false)
public final class CheckCommand implements Callable<Integer> {
    @Parameters(paramLabel = "PATH", arity = "0..1", description = "Anything that `venire grade` takes.")
    private @Nullable Path path;

    @Mixin
    private InputOptions input = new InputOptions();

    @Mixin
    private ConfigOption config = new ConfigOption();

    @Option(names = "--judges", description = "Also makes one small call to each judge, and says what is wrong.")
    private boolean judges;

    @Override
    public Integer call() {
        Path folder = path == null ? null : Workload.folderOf(path);
        Dataset imported = path == null ? null : input.read(path);
        Setup setup = judges ? config.setup(folder) : Setup.withoutKeys(config.configuration(folder));
        int exitCode = 0;
        if (path != null && imported != null) {
            exitCode = new InputCheck(setup, input).run(path, imported);
        } else {
            System.out.println("The configuration is valid.");
            InputCheck.warn(ContractLinter.in(new Dataset("", setup.contracts(), null, List.of())));
        }
        return judges ? Math.max(exitCode, JudgeCheck.run(setup)) : exitCode;
    }
}
