package dev.venire.rubric.math;

import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Call;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Operator;
import dev.venire.rubric.math.value.Complex;
import dev.venire.rubric.math.value.Evaluator;
import dev.venire.rubric.math.value.NoValueException;
import dev.venire.rubric.math.value.Point;
import dev.venire.rubric.math.value.Real;
import dev.venire.rubric.math.value.StepBudget;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Compares expressions that have one value each. Constants are computed. Expressions with variables must agree at every
 * {@link Point} where the reference is defined. Those that cannot be computed, such as a tower of powers, must be built
 * in the same way from equal parts.
 */
final class Scalars {
    private static final int MIN_AGREEING_POINTS = 3;
    private static final int MAX_POINTS = 72;
    private static final Set<Operator> ON_WHOLE_NUMBERS =
            EnumSet.of(Operator.FLOOR, Operator.CEIL, Operator.GCD, Operator.LCM);

    /** The letters that stand for whole numbers by custom. */
    private static final Set<String> COUNTS = Set.of("k", "m", "n", "N");

    /** A decimal with this many places and digits stands for any value that rounds to it. */
    private static final int MIN_ROUNDED_DIGITS = 6;

    /** A decimal with this many digits was printed from a float, whose digits after these are noise. */
    private static final int FLOAT_DIGITS = 15;

    private final StepBudget budget;
    private final Tolerance tolerance;
    private final Evaluator constants;

    Scalars(StepBudget budget, Tolerance tolerance) {
        this.budget = budget;
        this.tolerance = tolerance;
        this.constants = Evaluator.ofConstants(budget);
    }

    boolean equal(Expression reference, Expression answer) {
        budget.spend(1);
        if (reference.equals(answer)) {
            return true;
        }
        try {
            boolean varies = reference.hasVariables() || answer.hasVariables();
            return varies ? agreeEverywhere(reference, answer) : equalConstants(reference, answer);
        } catch (NoValueException e) {
            return !e.isUndefined() && builtAlike(reference, answer);
        }
    }

    /** Whether a written number is a value rounded to as many places as it shows. */
    boolean rounds(Expression value, Expression rounded) {
        try {
            return rounded instanceof Numeral numeral
                    && numeral.value().getNumerator().signum() != 0
                    && !value.hasVariables()
                    && (numeral.decimal() != null
                            || numeral.value().getDenominator().equals(BigInteger.ONE))
                    && isWithinHalfAPlace(
                            constants.value(value).real(),
                            numeral,
                            numeral.decimal() == null ? 0 : numeral.decimal().scale());
        } catch (NoValueException e) {
            return false;
        }
    }

    boolean isProperFraction(Expression expression) {
        try {
            return !expression.hasVariables()
                    && constants.value(expression).real().abs().compare(Real.ONE) < 0;
        } catch (NoValueException e) {
            return false;
        }
    }

    /** Whether two ratios are equal, as 1 : 2 : 3 and 2 : 4 : 6 are. Two zeros are no ratio. */
    boolean inProportion(List<Expression> reference, List<Expression> answer) {
        Expression first = answer.get(0);
        return Matching.inOrder(
                        reference, answer, (one, other) -> equal(product(one, first), product(other, reference.get(0))))
                && equal(reference.get(0), Numeral.of(0)) == equal(first, Numeral.of(0))
                && (!equal(first, Numeral.of(0)) || Matching.inOrder(reference, answer, this::equal));
    }

    /** The constant by which the reference must be multiplied to give the answer, if there is one and both vary. */
    Optional<Complex> factorBetween(Expression reference, Expression answer) {
        List<Complex> values = new ArrayList<>();
        List<Complex> factors = new ArrayList<>();
        for (Point point : Point.ALL) {
            try {
                Evaluator evaluator = Evaluator.at(point, budget);
                Complex value = evaluator.value(reference);
                Complex factor = evaluator.multiply(evaluator.value(answer), value.reciprocal());
                if (factor.isZero() || (!factors.isEmpty() && !factor.isEqualTo(factors.get(0)))) {
                    return Optional.empty();
                }
                values.add(value);
                factors.add(factor);
            } catch (NoValueException e) {
                // The other points decide.
            }
        }
        return factors.size() >= MIN_AGREEING_POINTS && !values.stream().allMatch(values.get(0)::equals)
                ? Optional.of(factors.get(0))
                : Optional.empty();
    }

    private boolean equalConstants(Expression reference, Expression answer) {
        Complex expected = constants.value(reference);
        Complex given = constants.value(answer);
        if (constants.equal(expected, given)) {
            return true;
        }
        return expected.isReal()
                && given.isReal()
                && (tolerance.allows(expected.re(), given.re())
                        || standsFor(answer, reference, expected.re())
                        || standsFor(reference, answer, given.re()));
    }

    /** A long decimal stands for the fraction or the root that it was rounded from, but not for another decimal. */
    private static boolean standsFor(Expression written, Expression other, Real value) {
        if (!(written instanceof Numeral numeral) || numeral.decimal() == null) {
            return false;
        }
        BigDecimal digits = numeral.decimal().stripTrailingZeros();
        if (digits.precision() >= FLOAT_DIGITS
                && digits.precision() <= FLOAT_DIGITS + 2
                && digits.scale() >= MIN_ROUNDED_DIGITS) {
            return isWithinHalfAPlace(value, numeral, digits.scale() - digits.precision() + FLOAT_DIGITS);
        }
        return Math.min(digits.precision(), digits.scale()) >= MIN_ROUNDED_DIGITS
                && !(other instanceof Numeral otherNumeral && otherNumeral.decimal() != null)
                && isWithinHalfAPlace(value, numeral, numeral.decimal().scale());
    }

    private static boolean isWithinHalfAPlace(Real value, Numeral rounded, int places) {
        Real half = new Real.Exact(Numeral.of(BigDecimal.valueOf(5, places + 1)).value());
        return value.minus(new Real.Exact(rounded.value())).abs().compare(half) <= 0;
    }

    private boolean agreeEverywhere(Expression reference, Expression answer) {
        // Authors take the variables of n! to be whole, and those of √(ab) to be positive, unless they write |a|.
        boolean mayBeUndefined = answer.contains(part -> part.is(Operator.FACTORIAL) || part.is(Operator.BINOMIAL))
                || (reference.contains(part -> part.is(Operator.ROOT) || part.is(Operator.LN) || part.is(Operator.LOG))
                        && !reference.contains(part -> part.is(Operator.ABS)));
        int agreeing = 0;
        for (Point point : pointsFor(product(reference, answer))) {
            Evaluator evaluator = Evaluator.at(point, budget);
            Complex expected = null;
            try {
                expected = evaluator.value(reference);
                if (!evaluator.equal(expected, evaluator.value(answer))) {
                    return false;
                }
                agreeing++;
            } catch (NoValueException e) {
                // At a whole number, the answer may only have met a zero of its denominator.
                if (expected != null && e.isUndefined() && !point.isWhole() && !mayBeUndefined) {
                    return false;
                }
            }
        }
        return agreeing >= MIN_AGREEING_POINTS || builtAlike(reference, answer);
    }

    /** Rounding and divisors show their differences only at some whole numbers, so they are tried at many. */
    private static List<Point> pointsFor(Expression both) {
        if (!both.contains(
                part -> part instanceof Operation operation && ON_WHOLE_NUMBERS.contains(operation.operator()))) {
            return Point.ALL;
        }
        boolean onlyCounts =
                !both.contains(part -> part instanceof Expression.Symbol symbol && !COUNTS.contains(symbol.name()));
        return IntStream.range(0, MAX_POINTS)
                .mapToObj(Point::new)
                .filter(point -> point.isWhole() || !onlyCounts)
                .toList();
    }

    private boolean builtAlike(Expression reference, Expression answer) {
        if (reference instanceof Operation one
                && answer instanceof Operation other
                && one.operator() == other.operator()) {
            boolean commutes = one.is(Operator.ADD) || one.is(Operator.MULTIPLY);
            return commutes
                    ? Matching.inAnyOrder(one.parts(), other.parts(), this::equal)
                    : Matching.inOrder(one.parts(), other.parts(), this::equal);
        }
        return reference instanceof Call one
                && answer instanceof Call other
                && one.name().equals(other.name())
                && Matching.inOrder(one.parts(), other.parts(), this::equal);
    }

    private static Expression product(Expression one, Expression other) {
        return Operation.of(Operator.MULTIPLY, one, other);
    }
}
