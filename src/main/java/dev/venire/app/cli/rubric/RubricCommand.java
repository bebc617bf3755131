package dev.venire.app.cli.rubric;

import picocli.CommandLine.Command;

@Command(
        name = "rubric",
        description = "Helps to write rubrics.",
        subcommands = {DraftCommand.class, ReviewCommand.class})
public final class RubricCommand {}
