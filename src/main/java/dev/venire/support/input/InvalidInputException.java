package dev.venire.support.input;

/** Input that cannot be used. Its message is one line for the person who wrote it: the place, then the cause. */
public final class InvalidInputException extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final int MAX_QUOTE = 80;

    private final String place;
    private final String problem;

    /** The place is a field's path, a file, or empty when the input is wrong as a whole. */
    public InvalidInputException(String place, String problem) {
        super(place.isEmpty() ? problem : place + ": " + problem, null, false, false);
        this.place = place;
        this.problem = problem;
    }

    public String place() {
        return place;
    }

    public String problem() {
        return problem;
    }

    /** The same problem, seen from the field that holds this one. */
    public InvalidInputException under(String field) {
        String separator = place.isEmpty() || field.isEmpty() || place.startsWith("[") ? "" : ".";
        return new InvalidInputException(field + separator + place, problem);
    }

    /** The same problem, with the file or line that it was found in. */
    public InvalidInputException in(Object source) {
        return new InvalidInputException(place.isEmpty() ? source.toString() : source + ": " + place, problem);
    }

    /** A user's text as it may stand in a message: quoted, short and on one line. */
    public static String quote(String text) {
        return "'" + Excerpt.line(text, MAX_QUOTE) + "'";
    }
}
