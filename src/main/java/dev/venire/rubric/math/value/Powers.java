package dev.venire.rubric.math.value;

import java.math.BigInteger;
import java.util.Optional;
import org.apache.commons.math3.fraction.BigFraction;

/** Powers, roots and logarithms, of complex numbers too. */
final class Powers {
    /** The cost of a function that sums a series. */
    static final int SERIES_STEPS = 1_000;

    private static final int ROOT_STEPS = 100;

    /** Each multiplication of decimals loses a little, so a greater power would use up the spare digits. */
    private static final int MAX_INEXACT_EXPONENT_BITS = 20;

    private final StepBudget budget;
    private final boolean realOnly;

    /** With {@code realOnly}, the roots and logarithms of negative numbers are undefined instead of complex. */
    Powers(StepBudget budget, boolean realOnly) {
        this.budget = budget;
        this.realOnly = realOnly;
    }

    Complex power(Complex base, Complex exponent) {
        Optional<BigInteger> whole = exponent.isReal() ? exponent.re().integer() : Optional.empty();
        if (base.isZero()) {
            if (exponent.re().signum() <= 0) {
                throw NoValueException.undefined();
            }
            return base;
        } else if (whole.isPresent()) {
            return wholePower(base, whole.get());
        } else if (base.isReal() && exponent.isReal() && exponent.re() instanceof Real.Exact fraction) {
            return fractionalPower(base.re(), fraction.value());
        }
        return exp(exponent.times(ln(base)));
    }

    Complex ln(Complex x) {
        if (x.isReal() && x.re().equals(RealFunctions.E)) {
            return Complex.ONE;
        }
        budget.spend(SERIES_STEPS);
        if (x.isReal() && (realOnly || x.re().signum() >= 0)) {
            return Complex.of(RealFunctions.ln(x.re()));
        }
        budget.spend(SERIES_STEPS);
        return new Complex(RealFunctions.ln(x.norm()).over(Real.of(2)), RealFunctions.angle(x.re(), x.im()));
    }

    Complex exp(Complex x) {
        budget.spend(x.isReal() ? SERIES_STEPS : 3 * SERIES_STEPS);
        Real size = RealFunctions.exp(x.re());
        return new Complex(size.times(RealFunctions.cos(x.im())), size.times(RealFunctions.sin(x.im())));
    }

    Complex multiply(Complex a, Complex b) {
        spendOn(a, b);
        return a.times(b);
    }

    /** Reducing a fraction takes time in proportion to the square of its length. */
    void spendOn(Complex a, Complex b) {
        long words = (long) a.words() + b.words();
        boolean whole = a.isReal()
                && b.isReal()
                && a.re().integer().isPresent()
                && b.re().integer().isPresent();
        budget.spend(1 + words + words * words / (whole ? 256 : 2));
    }

    /** An odd root of a negative number is the real one, as at school. */
    private Complex fractionalPower(Real base, BigFraction exponent) {
        if (exponent.getDenominator().equals(BigInteger.TWO) && !(realOnly && base.signum() < 0)) {
            budget.spend(ROOT_STEPS);
            spendOn(Complex.of(base), Complex.of(base));
            Real root = RealFunctions.sqrt(base.abs());
            return wholePower(
                    base.signum() < 0 ? new Complex(Real.ZERO, root) : Complex.of(root), exponent.getNumerator());
        }
        Complex power = Complex.of(new Real.Exact(exponent));
        if (base.signum() > 0 || !exponent.getDenominator().testBit(0)) {
            return exp(power.times(ln(Complex.of(base))));
        }
        Complex size = exp(power.times(ln(Complex.of(base.abs()))));
        return exponent.getNumerator().testBit(0) ? size.negate() : size;
    }

    /** Squares repeatedly, so a power that is too large stops as soon as it passes the limit on size. */
    private Complex wholePower(Complex base, BigInteger exponent) {
        BigInteger count = exponent.abs();
        boolean isExact = base.re() instanceof Real.Exact && base.im() instanceof Real.Exact;
        if (!isExact && count.bitLength() > MAX_INEXACT_EXPONENT_BITS) {
            throw NoValueException.outOfReach();
        }
        Complex result = Complex.ONE;
        for (int bit = count.bitLength() - 1; bit >= 0; bit--) {
            result = multiply(result, result);
            result = count.testBit(bit) ? multiply(result, base) : result;
        }
        return exponent.signum() < 0 ? result.reciprocal() : result;
    }
}
