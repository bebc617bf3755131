package dev.venire.app.cli.common;

import dev.venire.app.engine.NetworkReport;
import dev.venire.app.engine.Setup;
import dev.venire.config.Configuration;
import dev.venire.config.ConfigurationFile;
import dev.venire.config.ConfigurationStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code --config} option, and the search for a configuration file when it is absent. */
public final class ConfigOption {
    private static final Path STANDARD_INPUT = Path.of("-");

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "The configuration, or - for standard input. Default: VENIRE_CONFIG, else venire.yaml.")
    private @Nullable Path file;

    /** Reads the set-up, and prints the proxies in use and its warnings. */
    public Setup setup(@Nullable Path inputFolder) {
        Setup setup = Setup.of(configuration(inputFolder), System.getenv());
        Diagnostics.warnOfAll(setup.warnings());
        printNetwork(setup);
        return setup;
    }

    /** Reads the set-up for a command that calls no judge, and prints what {@link #setup} does. */
    public Setup setupWithoutKeys(@Nullable Path inputFolder) {
        Setup setup = Setup.withoutKeys(configuration(inputFolder), System.getenv());
        Diagnostics.warnOfAll(setup.warnings());
        printNetwork(setup);
        return setup;
    }

    public Configuration configuration(@Nullable Path inputFolder) {
        return STANDARD_INPUT.equals(file)
                ? ConfigurationStream.read(System.in, System.getenv())
                : ConfigurationFile.find(file, inputFolder, System.getenv());
    }

    private static void printNetwork(Setup setup) {
        NetworkReport network = NetworkReport.of(setup);
        network.proxies().forEach(Diagnostics::error);
        Diagnostics.warnOfAll(network.warnings());
    }
}
