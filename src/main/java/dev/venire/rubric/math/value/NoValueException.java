package dev.venire.rubric.math.value;

/** An expression whose value is not known. */
public final class NoValueException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    static final NoValueException UNDEFINED = new NoValueException("it is undefined");

    /** There is a value, but it is too large or too fine to compute, or it is not a number. */
    public static final NoValueException OUT_OF_REACH = new NoValueException("it is too large to compute");

    private NoValueException(String why) {
        super(why, null, false, false);
    }

    public boolean isUndefined() {
        return equals(UNDEFINED);
    }
}
