package dev.venire.rubric.math;

import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.value.Real;
import java.math.BigDecimal;

/**
 * How far a number may be from its reference. The wider of the two tolerances applies.
 *
 * @param relative a fraction of the reference
 */
public record Tolerance(double absolute, double relative) {
    public static final Tolerance NONE = new Tolerance(0, 0);

    /** It computes in fractions, so that 1.1 is within 0.1 of 1. */
    boolean allows(Real reference, Real answer) {
        if (absolute == 0 && relative == 0) {
            return false;
        }
        Real difference = answer.minus(reference).abs();
        return difference.compare(exact(absolute)) <= 0
                || difference.compare(reference.abs().times(exact(relative))) <= 0;
    }

    private static Real exact(double value) {
        return new Real.Exact(Numeral.of(BigDecimal.valueOf(value)).value());
    }
}
