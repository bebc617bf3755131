package dev.venire.app.cli.rubric;

import picocli.CommandLine.Command;

/** {@code venire rubric}: groups the {@code draft} and {@code review} commands. */
@Command(
        name = "rubric",
        description = "Helps to write rubrics.",
        subcommands = {DraftCommand.class, ReviewCommand.class})
public final class RubricCommand {}
