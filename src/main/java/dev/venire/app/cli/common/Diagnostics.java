package dev.venire.app.cli.common;

/** Prints warnings and errors to standard error, after the program's name. */
public final class Diagnostics {
    /** How many problems of one kind a command lists, so that a large bad file does not flood the terminal. */
    public static final int MAX_WARNINGS = 20;

    private Diagnostics() {}

    public static void warn(String message) {
        error("warning: " + message);
    }

    public static void error(String message) {
        System.err.println("venire: " + message);
    }
}
