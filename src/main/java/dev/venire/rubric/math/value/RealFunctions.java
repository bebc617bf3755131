package dev.venire.rubric.math.value;

import ch.obermuhlner.math.big.BigDecimalMath;
import com.google.common.math.BigIntegerMath;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.function.BiFunction;
import org.apache.commons.math3.fraction.BigFraction;

/**
 * Roots, logarithms and trigonometry on real numbers. Each refuses the arguments for which a series would take long or
 * would lose the trusted digits, so each costs a bounded number of steps.
 */
final class RealFunctions {
    static final Real PI = new Real.Approximate(BigDecimalMath.pi(Real.PRECISION));
    static final Real E = new Real.Approximate(BigDecimalMath.e(Real.PRECISION));

    private static final BigDecimal LN_TEN = BigDecimalMath.log(BigDecimal.TEN, Real.PRECISION);
    private static final Real TWO = Real.of(2);
    private static final Real MAX_EXPONENT = Real.of(Real.MAX_MAGNITUDE);

    /** An argument is refused if it has more digits than this before its point, or more zeros after it. */
    private static final int MAX_ANGLE_DIGITS = 8;

    private static final int MIN_MAGNITUDE = -20;

    private RealFunctions() {}

    static Real sqrt(Real x) {
        if (x.signum() < 0) {
            throw NoValueException.undefined();
        } else if (x instanceof Real.Exact exact) {
            BigInteger top = BigIntegerMath.sqrt(exact.value().getNumerator(), RoundingMode.FLOOR);
            BigInteger bottom = BigIntegerMath.sqrt(exact.value().getDenominator(), RoundingMode.FLOOR);
            if (top.pow(2).equals(exact.value().getNumerator())
                    && bottom.pow(2).equals(exact.value().getDenominator())) {
                return new Real.Exact(new BigFraction(top, bottom));
            }
        }
        // A whole number of twice the digits is scaled by an even power of ten, and its root is scaled back.
        BigDecimal decimal = x.decimal();
        int scale = Real.PRECISION.getPrecision() + 1 - Math.floorDiv(Real.magnitude(decimal), 2);
        BigInteger root =
                BigIntegerMath.sqrt(decimal.scaleByPowerOfTen(2 * scale).toBigInteger(), RoundingMode.FLOOR);
        return Real.approximately(new BigDecimal(root, scale, Real.PRECISION));
    }

    static Real exp(Real x) {
        if (x.abs().compare(MAX_EXPONENT) > 0) {
            throw NoValueException.outOfReach();
        }
        return x.isZero() ? Real.ONE : apply(BigDecimalMath::exp, x);
    }

    static Real ln(Real x) {
        if (x.signum() <= 0) {
            throw NoValueException.undefined();
        } else if (x instanceof Real.Exact && !x.equals(Real.ONE)) {
            requireVisible(x.minus(Real.ONE).decimal());
        }
        // The library takes seconds on a number far from 1, so its power of ten is taken out first.
        BigDecimal decimal = x.decimal();
        int tens = Math.abs(Real.magnitude(decimal)) > 1 ? Real.magnitude(decimal) : 0;
        return Real.approximately(BigDecimalMath.log(decimal.scaleByPowerOfTen(-tens), Real.PRECISION)
                .add(LN_TEN.multiply(BigDecimal.valueOf(tens)), Real.PRECISION));
    }

    static Real sin(Real x) {
        return x.isZero() ? Real.ZERO : periodic(BigDecimalMath::sin, x);
    }

    static Real cos(Real x) {
        return x.isZero() ? Real.ONE : periodic(BigDecimalMath::cos, x);
    }

    static Real arcsin(Real x) {
        return angle(sqrt(Real.ONE.minus(x.times(x))), x);
    }

    static Real arccos(Real x) {
        return angle(x, sqrt(Real.ONE.minus(x.times(x))));
    }

    /** The angle of the point (x, y), from −π to π. */
    static Real angle(Real x, Real y) {
        if (y.isZero()) {
            return x.signum() < 0 ? PI : Real.ZERO;
        } else if (x.isZero()) {
            return PI.over(Real.of(2L * y.signum()));
        }
        // The series is slow near 1, so the angle is halved until its tangent is small.
        Real tangent = y.over(x);
        Real factor = Real.ONE;
        for (int i = 0; i < 4; i++) {
            tangent = tangent.over(Real.ONE.plus(sqrt(Real.ONE.plus(tangent.times(tangent)))));
            factor = factor.times(TWO);
        }
        Real angle = apply(BigDecimalMath::atan, tangent).times(factor);
        return x.signum() > 0 ? angle : angle.plus(y.signum() > 0 ? PI : PI.negate());
    }

    private static Real periodic(BiFunction<BigDecimal, MathContext, BigDecimal> function, Real x) {
        int magnitude = Real.magnitude(x.decimal());
        if (magnitude > MAX_ANGLE_DIGITS) {
            throw NoValueException.outOfReach();
        }
        Real value = apply(function, x);
        return Real.isNoise(value.decimal(), Math.max(0, magnitude)) ? Real.ZERO : value;
    }

    private static Real apply(BiFunction<BigDecimal, MathContext, BigDecimal> function, Real x) {
        return Real.approximately(function.apply(requireVisible(x.decimal()), Real.PRECISION));
    }

    /** Near zero, different functions agree in all the trusted digits. */
    private static BigDecimal requireVisible(BigDecimal x) {
        if (Real.magnitude(x) < MIN_MAGNITUDE) {
            throw NoValueException.outOfReach();
        }
        return x;
    }
}
