package dev.venire.app.cli.common;

/** The exit codes of the commands, other than 0 for success. */
public final class ExitCodes {
    /** The command ran to its end, but some of its work failed: for example, a row got no score. */
    public static final int SOME_FAILED = 1;

    /** The command line, the configuration or an input file cannot be used. */
    public static final int BAD_INPUT = 2;

    /** An unexpected exception. This is {@code EX_SOFTWARE} in {@code sysexits.h}. */
    public static final int INTERNAL_ERROR = 70;

    private ExitCodes() {}
}
