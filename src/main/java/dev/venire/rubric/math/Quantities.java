package dev.venire.rubric.math;

import static java.util.Objects.requireNonNull;

import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Expression.Quantity;
import dev.venire.rubric.math.syntax.Operator;
import dev.venire.rubric.math.syntax.Unit;
import java.util.function.BiPredicate;
import org.apache.commons.math3.fraction.BigFraction;

/**
 * Compares values of which one or both have a unit. A unit may be left out on either side. If both have one, the answer
 * is converted to the reference's.
 *
 * @param same compares the amounts
 */
record Quantities(BiPredicate<Expression, Expression> same, Scalars scalars) {
    boolean equal(Expression reference, Expression answer) {
        Unit expected = reference instanceof Quantity quantity ? quantity.unit() : null;
        Unit given = answer instanceof Quantity quantity ? quantity.unit() : null;
        Expression wanted = amountOf(reference);
        Expression amount = amountOf(answer);
        if (expected != null && given != null) {
            if (expected.isComparableTo(given)) {
                return same.test(wanted, scaled(amount, given.size().divide(expected.size())));
            }
            return (expected.is(Unit.DEGREE) && given.is(Unit.RADIAN) && scalars.equal(wanted, inDegrees(amount)))
                    || (expected.is(Unit.RADIAN) && given.is(Unit.DEGREE) && scalars.equal(wanted, answer));
        }
        Unit unit = requireNonNull(expected != null ? expected : given);
        if (unit.is(Unit.DEGREE)) {
            // An angle with π in it is in radians, so it has not merely left out its degrees.
            return (!wanted.contains(part -> part.is(Operator.PI)) && same.test(wanted, amount))
                    || scalars.equal(wanted, given == null ? inDegrees(amount) : answer);
        } else if (!unit.is(Unit.PERCENT)) {
            return same.test(wanted, amount);
        } else if (given == null) {
            return same.test(wanted, amount) || scalars.equal(wanted, scaled(amount, new BigFraction(100)));
        }
        // A reference below 1 is a share, so 0.5% is not 0.5.
        return scalars.equal(wanted, answer) || (!scalars.isProperFraction(wanted) && same.test(wanted, amount));
    }

    private static Expression inDegrees(Expression radians) {
        return Operation.of(
                Operator.MULTIPLY,
                radians,
                Operation.of(Operator.RECIPROCAL, new Quantity(Numeral.of(1), Unit.DEGREE)));
    }

    static Expression amountOf(Expression expression) {
        return expression instanceof Quantity quantity ? quantity.amount() : expression;
    }

    private static Expression scaled(Expression amount, BigFraction factor) {
        return factor.equals(BigFraction.ONE)
                ? amount
                : Operation.of(Operator.MULTIPLY, amount, new Numeral(factor, null));
    }
}
