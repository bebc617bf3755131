package dev.venire.rubric.math.syntax;

/** A text that is not mathematics which Venire can read. The message is a clause that says why. */
public final class UnreadableException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UnreadableException(String why) {
        super(why, null, false, false);
    }
}
