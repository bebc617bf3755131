package dev.venire.app.cli.common;

import java.util.List;

/** Prints warnings and errors to standard error, after the program's name. */
public final class Diagnostics {
    /** How many problems of one kind a command lists, so that a large bad file does not flood the terminal. */
    public static final int MAX_WARNINGS = 20;

    private Diagnostics() {}

    public static void warn(String message) {
        error("warning: " + message);
    }

    public static void warnOfAll(List<String> messages) {
        messages.stream().limit(MAX_WARNINGS).forEach(Diagnostics::warn);
        if (messages.size() > MAX_WARNINGS) {
            warn("and " + (messages.size() - MAX_WARNINGS) + " more");
        }
    }

    public static void error(String message) {
        System.err.println("venire: " + message);
    }
}
