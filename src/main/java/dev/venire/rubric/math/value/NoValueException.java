package dev.venire.rubric.math.value;

/** An expression whose value is not known. */
public final class NoValueException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final boolean isUndefined;

    private NoValueException(boolean isUndefined) {
        super(null, null, false, false);
        this.isUndefined = isUndefined;
    }

    /** There is no value, as with a division by zero. */
    static NoValueException undefined() {
        return new NoValueException(true);
    }

    /** There may be a value, but it is too large or too fine to compute, or it is not of the kind that is wanted. */
    public static NoValueException outOfReach() {
        return new NoValueException(false);
    }

    public boolean isUndefined() {
        return isUndefined;
    }
}
