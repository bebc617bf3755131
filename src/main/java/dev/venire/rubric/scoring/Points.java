package dev.venire.rubric.scoring;

import java.math.BigDecimal;

/**
 * The sums that a score is computed from. They are decimal, so that weights add up as their author expects, and in any
 * order.
 *
 * @param earned the sum of weight × value
 * @param credit the sum of the positive weights of the criteria that count
 * @param penalty the sum of the absolute negative weights of the criteria that count
 */
record Points(BigDecimal earned, BigDecimal credit, BigDecimal penalty) {
    static final Points NONE = new Points(BigDecimal.ZERO, BigDecimal.ZERO, BigDecimal.ZERO);

    static Points of(double weight, double value) {
        BigDecimal exact = BigDecimal.valueOf(weight);
        return new Points(
                exact.multiply(BigDecimal.valueOf(value)),
                exact.max(BigDecimal.ZERO),
                exact.negate().max(BigDecimal.ZERO));
    }

    Points plus(Points other) {
        return new Points(earned.add(other.earned), credit.add(other.credit), penalty.add(other.penalty));
    }
}
