package dev.venire.app.cli.rubric;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.venire.app.cli.common.CommandRuntime;
import dev.venire.app.cli.common.ConfigOption;
import dev.venire.app.cli.common.Diagnostics;
import dev.venire.app.cli.common.ExitCodes;
import dev.venire.app.engine.Engine;
import dev.venire.app.engine.Setup;
import dev.venire.config.Configuration;
import dev.venire.config.policy.PolicySettings;
import dev.venire.offline.authoring.RubricDrafter;
import dev.venire.offline.dataset.ContractLinter;
import dev.venire.offline.formats.ContractYaml;
import dev.venire.support.files.TextFile;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.UnknownNames;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code venire rubric draft}: asks a model to write a contract from a task and a good answer. */
@Command(
        name = "draft",
        description = "Has a model propose criteria, and prints them as a contract in YAML.",
        sortOptions = false)
public final class DraftCommand implements Callable<Integer> {
    @Option(names = "--task", required = true, paramLabel = "TEXT", description = "The task, or @FILE.")
    private String task = "";

    @Option(names = "--reference", required = true, paramLabel = "TEXT", description = "A good answer, or @FILE.")
    private String reference = "";

    @Option(
            names = "--max-criteria",
            paramLabel = "N",
            description = "The most criteria to ask for. Default: ${DEFAULT-VALUE}.")
    private int maxCriteria = 8;

    @Option(
            names = "--judge",
            paramLabel = "NAME",
            description =
                    "The judge that writes the draft. Default: the first judge of the default policy's last jury.")
    private @Nullable String judge;

    @Mixin
    private ConfigOption config = new ConfigOption();

    @Override
    public Integer call() {
        if (maxCriteria < 1 || maxCriteria > 100) {
            throw new InvalidInputException("--max-criteria", "must be from 1 to 100");
        }
        String taskText = requireText("--task", task);
        String referenceText = requireText("--reference", reference);
        Setup setup = config.setup(null);
        String author = chooseJudge(setup.configuration());
        try (Engine engine = new Engine(CommandRuntime.vertx(), setup)) {
            RubricDrafter.Draft draft = RubricDrafter.draft(
                            requireNonNull(engine.judges().get(author)), taskText, referenceText, maxCriteria)
                    .await()
                    .indefinitely();
            System.out.println("# Drafted by " + (draft.simulated() ? "the simulated model " : "the model ")
                    + Excerpt.oneLine(author, 80) + ". Read it before you grade with it.");
            System.out.print(ContractYaml.write(draft.contract()));
            ContractLinter.lint(draft.contract()).forEach(Diagnostics::warn);
            return 0;
        } catch (RubricDrafter.FailedException e) {
            Diagnostics.error(String.valueOf(e.getMessage()));
            return ExitCodes.SOME_FAILED;
        }
    }

    private String chooseJudge(Configuration configuration) {
        PolicySettings defaultPolicy = configuration.policies().get(PolicySettings.DEFAULT_NAME);
        if (judge == null && defaultPolicy != null) {
            return requireNonNullElse(defaultPolicy.escalateTo(), defaultPolicy.jury())
                    .judges()
                    .get(0)
                    .name();
        }
        if (judge == null || !configuration.judges().containsKey(judge)) {
            throw new InvalidInputException(
                    "--judge",
                    judge == null
                            ? "is required, since the configuration has no default policy"
                            : UnknownNames.message(
                                    "judge", judge, configuration.judges().keySet()));
        }
        return judge;
    }

    private static String requireText(String option, String value) {
        String text = TextFile.readOption(value);
        if (text.isEmpty()) {
            throw new InvalidInputException(option, "is blank");
        }
        return text;
    }
}
