package dev.venire.rubric.math.value;

import static java.util.Objects.requireNonNull;

import com.google.common.math.BigIntegerMath;
import dev.venire.rubric.math.syntax.Expression;
import dev.venire.rubric.math.syntax.Expression.Call;
import dev.venire.rubric.math.syntax.Expression.Group;
import dev.venire.rubric.math.syntax.Expression.Numeral;
import dev.venire.rubric.math.syntax.Expression.Operation;
import dev.venire.rubric.math.syntax.Expression.Quantity;
import dev.venire.rubric.math.syntax.Expression.Symbol;
import dev.venire.rubric.math.syntax.Operator;
import dev.venire.rubric.math.syntax.Unit;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/** Computes an expression's value at one {@link Point}, or throws a {@link NoValueException}. */
public final class Evaluator {
    private static final int MAX_FACTORIAL = 4_000;
    private static final int MAX_TERMS = 1_000;

    private final StepBudget budget;
    private final Point point;
    private final boolean realOnly;
    private final Powers powers;
    private final Map<Expression, Complex> bound;

    private Evaluator(StepBudget budget, Point point, boolean realOnly, Map<Expression, Complex> bound) {
        this.budget = budget;
        this.point = point;
        this.realOnly = realOnly;
        this.powers = new Powers(budget, realOnly);
        this.bound = bound;
    }

    /** Evaluates constants, which may be complex. */
    public static Evaluator ofConstants(StepBudget budget) {
        return new Evaluator(budget, Point.ALL.get(0), false, Map.of());
    }

    /** Evaluates functions of real variables, which are undefined where a root or a logarithm is not real. */
    public static Evaluator at(Point point, StepBudget budget) {
        return new Evaluator(budget, point, true, Map.of());
    }

    /** Returns an evaluator that gives a variable, or a function such as f(x), this value. */
    public Evaluator with(Expression variable, Real value) {
        Map<Expression, Complex> more = new HashMap<>(bound);
        more.put(variable, Complex.of(value));
        return new Evaluator(budget, point, realOnly, more);
    }

    public Complex value(Expression expression) {
        budget.spend(1);
        if (expression instanceof Numeral numeral) {
            return Complex.of(new Real.Exact(numeral.value()));
        } else if (expression instanceof Operation operation) {
            return operation(operation);
        } else if (bound.containsKey(expression)) {
            return requireNonNull(bound.get(expression));
        } else if (expression instanceof Symbol symbol) {
            budget.spend(4);
            return Complex.of(point.valueOf(symbol.name()));
        } else if (expression instanceof Call call) {
            return unknownFunction(call);
        } else if (expression instanceof Quantity quantity && quantity.unit().is(Unit.PERCENT)) {
            return multiply(value(quantity.amount()), Complex.of(Real.ONE.over(Real.of(100))));
        } else if (expression instanceof Quantity quantity && quantity.unit().is(Unit.DEGREE)) {
            return multiply(value(quantity.amount()), Complex.of(RealFunctions.PI.over(Real.of(180))));
        } else if ((expression.is(Group.Kind.RATIO) || expression.is(Group.Kind.CLOCK))
                && expression.parts().size() == 2) {
            return multiply(value(expression.part(0)), value(expression.part(1)).reciprocal());
        }
        throw NoValueException.outOfReach();
    }

    public boolean equal(Complex a, Complex b) {
        powers.spendOn(a, b);
        return a.isEqualTo(b);
    }

    public int compare(Real a, Real b) {
        powers.spendOn(Complex.of(a), Complex.of(b));
        return a.compare(b);
    }

    private Complex add(Complex a, Complex b) {
        powers.spendOn(a, b);
        return a.plus(b);
    }

    public Complex multiply(Complex a, Complex b) {
        return powers.multiply(a, b);
    }

    private Complex operation(Operation operation) {
        Operator operator = operation.operator();
        if (operator == Operator.SUM || operator == Operator.PRODUCT) {
            return series(operation);
        }
        List<Complex> operands = new ArrayList<>();
        operation.parts().forEach(part -> operands.add(value(part)));
        Complex x = operands.isEmpty() ? Complex.ZERO : operands.get(0);
        return switch (operator) {
            case PI -> Complex.of(RealFunctions.PI);
            case E -> Complex.of(RealFunctions.E);
            case I -> Complex.I;
            case ADD -> reduce(operands, this::add);
            case MULTIPLY -> reduce(operands, this::multiply);
            case NEGATE -> x.negate();
            case RECIPROCAL -> multiply(Complex.ONE, x).reciprocal();
            case POWER -> powers.power(x, operands.get(1));
            case ROOT -> powers.power(x, operands.get(1).reciprocal());
            case LN -> powers.ln(x);
            case LOG -> multiply(powers.ln(x), powers.ln(operands.get(1)).reciprocal());
            case ABS ->
                x.isReal()
                        ? Complex.of(x.re().abs())
                        : powers.power(
                                Complex.of(x.norm()), Complex.of(Real.of(2)).reciprocal());
            case FLOOR -> Complex.of(x.real().floor());
            case CEIL -> Complex.of(x.real().negate().floor().negate());
            case FACTORIAL -> factorial(x.real());
            case BINOMIAL -> binomial(x, operands.get(1).real());
            case GCD -> reduce(operands, this::gcd);
            case LCM ->
                reduce(operands, (a, b) -> multiply(multiply(a, b), gcd(a, b).reciprocal()));
            case MAX -> reduce(operands, (a, b) -> add(a, b.negate()).real().signum() > 0 ? a : b);
            case MIN -> reduce(operands, (a, b) -> add(a, b.negate()).real().signum() < 0 ? a : b);
            case SIN, COS, TAN, COT, SEC, CSC, ARCSIN, ARCCOS, ARCTAN, SINH, COSH, TANH ->
                Complex.of(trigonometric(operator, x.real()));
            case INFINITY, PLUS_MINUS, UNION, INTERSECTION, DIFFERENCE, SUM, PRODUCT ->
                throw NoValueException.outOfReach();
        };
    }

    private Real trigonometric(Operator operator, Real x) {
        budget.spend(2 * Powers.SERIES_STEPS);
        return switch (operator) {
            case SIN -> RealFunctions.sin(x);
            case COS -> RealFunctions.cos(x);
            case TAN -> RealFunctions.sin(x).over(RealFunctions.cos(x));
            case COT -> RealFunctions.cos(x).over(RealFunctions.sin(x));
            case SEC -> Real.ONE.over(RealFunctions.cos(x));
            case CSC -> Real.ONE.over(RealFunctions.sin(x));
            case ARCSIN -> RealFunctions.arcsin(x);
            case ARCCOS -> RealFunctions.arccos(x);
            case ARCTAN -> RealFunctions.angle(Real.ONE, x);
            default -> hyperbolic(operator, RealFunctions.exp(x));
        };
    }

    private static Real hyperbolic(Operator operator, Real exp) {
        Real odd = exp.minus(Real.ONE.over(exp));
        Real even = exp.plus(Real.ONE.over(exp));
        return operator == Operator.TANH ? odd.over(even) : (operator == Operator.SINH ? odd : even).over(Real.of(2));
    }

    /** A function that has only a name is stood in for by a polynomial, whose coefficients are variables of its own. */
    private Complex unknownFunction(Call call) {
        Complex value = Complex.of(point.valueOf(call.name() + "()"));
        for (int i = 0; i < call.parts().size(); i++) {
            Complex shifted = add(value(call.part(i)), Complex.of(point.valueOf(call.name() + "(" + i + ")")));
            value = multiply(add(value, multiply(shifted, shifted)), shifted);
        }
        return value;
    }

    private Complex series(Operation series) {
        boolean isSum = series.is(Operator.SUM);
        Real first = Real.of(whole(value(series.part(1)).real()));
        int terms = count(value(series.part(2)).real().minus(first).plus(Real.ONE), MAX_TERMS);
        Complex total = isSum ? Complex.ZERO : Complex.ONE;
        for (int i = 0; i < terms; i++) {
            Complex term = with(series.part(0), first.plus(Real.of(i))).value(series.part(3));
            total = isSum ? add(total, term) : multiply(total, term);
        }
        return total;
    }

    private Complex factorial(Real n) {
        int count = count(n, MAX_FACTORIAL);
        budget.spend(count);
        return Complex.of(Real.of(BigIntegerMath.factorial(count)));
    }

    private Complex binomial(Complex n, Real k) {
        Complex value = Complex.ONE;
        for (int i = count(k, MAX_FACTORIAL); i > 0; i--) {
            value = multiply(value, add(n, Complex.of(Real.of(1L - i))));
        }
        Complex divisor = factorial(k);
        return multiply(value, divisor.reciprocal());
    }

    private Complex gcd(Complex a, Complex b) {
        budget.spend((long) a.words() * b.words());
        return Complex.of(Real.of(whole(a.real()).gcd(whole(b.real()))));
    }

    private static int count(Real value, int limit) {
        BigInteger count = whole(value);
        if (count.signum() < 0) {
            throw NoValueException.undefined();
        } else if (count.compareTo(BigInteger.valueOf(limit)) > 0) {
            throw NoValueException.outOfReach();
        }
        return count.intValueExact();
    }

    private static BigInteger whole(Real value) {
        return value.integer().orElseThrow(NoValueException::undefined);
    }

    private static Complex reduce(List<Complex> operands, BinaryOperator<Complex> operation) {
        return operands.stream().reduce(operation).orElseThrow();
    }
}
