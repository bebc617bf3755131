package dev.venire.app.cli;

import dev.venire.app.cli.analysis.AgreementCommand;
import dev.venire.app.cli.analysis.CalibrateCommand;
import dev.venire.app.cli.analysis.StudyCommand;
import dev.venire.app.cli.analysis.TuneCommand;
import dev.venire.app.cli.check.CheckCommand;
import dev.venire.app.cli.common.Diagnostics;
import dev.venire.app.cli.common.ExitCodes;
import dev.venire.app.cli.grade.CompareCommand;
import dev.venire.app.cli.grade.GradeCommand;
import dev.venire.app.cli.rubric.RubricCommand;
import dev.venire.app.cli.serve.RehearseCommand;
import dev.venire.app.cli.serve.ServeCommand;
import dev.venire.app.cli.serve.SimulateCommand;
import dev.venire.support.input.InvalidInputException;
import io.quarkus.runtime.ImageMode;
import io.quarkus.runtime.annotations.QuarkusMain;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of the {@code venire} program. It runs a subcommand, and turns a failure into an exit code. */
@QuarkusMain
@Command(
        name = "venire",
        description = "Grades submissions with code checks and juries of LLM judges.",
        mixinStandardHelpOptions = true,
        version = "venire 0.1.0",
        scope = CommandLine.ScopeType.INHERIT,
        subcommands = {
            GradeCommand.class,
            CompareCommand.class,
            CheckCommand.class,
            RubricCommand.class,
            CalibrateCommand.class,
            AgreementCommand.class,
            StudyCommand.class,
            TuneCommand.class,
            ServeCommand.class,
            SimulateCommand.class,
            RehearseCommand.class
        })
public final class Main {
    public static void main(String[] args) {
        // Venire passes no thread-local state along its pipelines, and copying it for every callback is costly.
        System.setProperty("mutiny.disableCallBackDecorators", "true");
        // The JVM would hide a server's change of address for 30 s.
        System.getProperties().putIfAbsent("sun.net.inetaddr.ttl", "1");
        if (ImageMode.current() == ImageMode.NATIVE_RUN) {
            applyJavaOptions(args);
        }
        System.exit(new CommandLine(new Main())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler(Main::handleUsageError)
                .setExecutionExceptionHandler(Main::handleFailure)
                .execute(args));
    }

    private static void applyJavaOptions(String[] args) {
        try {
            NativeJavaOptions.apply(args);
        } catch (InvalidInputException e) {
            Diagnostics.error(e.location() + ": " + e.problem());
            System.exit(ExitCodes.BAD_INPUT);
        }
    }

    private static int handleUsageError(CommandLine.ParameterException problem, String[] args) {
        CommandLine command = problem.getCommandLine();
        command.getErr()
                .printf(
                        "venire: %s (see %s --help)%n",
                        problem.getMessage(), command.getCommandSpec().qualifiedName());
        return ExitCodes.BAD_INPUT;
    }

    private static int handleFailure(Exception failure, CommandLine command, CommandLine.ParseResult parsed) {
        if (failure instanceof InvalidInputException) {
            command.getErr().println("venire: " + failure.getMessage());
            return ExitCodes.BAD_INPUT;
        }
        failure.printStackTrace(command.getErr());
        return ExitCodes.INTERNAL_ERROR;
    }
}
