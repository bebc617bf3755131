package dev.venire.rubric.math.value;

/**
 * Bounds the work of one comparison by counting it, so that the result does not depend on the machine or its load. A
 * step is about one operation on small numbers.
 */
public final class StepBudget {
    private static final long MAX_STEPS = 200_000;

    /** Thrown when the steps are used up. */
    public static final class ExhaustedException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private ExhaustedException() {
            super("it takes more than the limit of " + MAX_STEPS + " steps", null, false, false);
        }
    }

    private long steps;

    public void spend(long more) {
        steps += more;
        if (steps > MAX_STEPS) {
            throw new ExhaustedException();
        }
    }
}
