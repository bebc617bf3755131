package dev.venire.support.input;

import dev.venire.v1.InvalidReason;

/** Input that cannot be used. The message is one line for the input's author: the location, then the problem. */
public final class InvalidInputException extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final int MAX_QUOTE_LENGTH = 80;

    private final String location;
    private final String problem;
    private final InvalidReason reason;

    /** The location is a field's path or a file. It is empty when the input is wrong as a whole. */
    public InvalidInputException(String location, String problem) {
        this(location, problem, InvalidReason.INVALID_REASON_UNSPECIFIED);
    }

    public InvalidInputException(String location, String problem, InvalidReason reason) {
        super(location.isEmpty() ? problem : location + ": " + problem, null, false, false);
        this.location = location;
        this.problem = problem;
        this.reason = reason;
    }

    public String location() {
        return location;
    }

    public String problem() {
        return problem;
    }

    /** What a trainer needs to tell a bad label or an oversized rollout from other invalid input. */
    public InvalidReason reason() {
        return reason;
    }

    public InvalidInputException withReason(InvalidReason newReason) {
        return new InvalidInputException(location, problem, newReason);
    }

    /** Returns the same problem, with the enclosing field put at the front of its path. */
    public InvalidInputException inField(String field) {
        String separator = location.isEmpty() || field.isEmpty() || location.startsWith("[") ? "" : ".";
        return new InvalidInputException(field + separator + location, problem, reason);
    }

    /** Returns the same problem, with the file or line that it was found in put at the front of its location. */
    public InvalidInputException inSource(Object source) {
        return new InvalidInputException(
                location.isEmpty() ? source.toString() : source + ": " + location, problem, reason);
    }

    /** Makes a user's text safe to show in a message: quoted, short and on one line. */
    public static String quote(String text) {
        return "'" + Excerpt.oneLine(text, MAX_QUOTE_LENGTH) + "'";
    }
}
