package dev.venire.rubric.math.value;

import com.google.common.math.BigIntegerMath;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Optional;
import org.apache.commons.math3.fraction.BigFraction;

/**
 * A real number: an exact fraction, or else a decimal of 60 digits, of which the first 50 are trusted. A sum in which
 * all the trusted digits cancel is exactly zero, which is how two such decimals are found to be equal.
 */
public sealed interface Real {
    MathContext PRECISION = new MathContext(60);
    int TRUSTED_DIGITS = 50;

    /** The most bits in a numerator or a denominator. That is about 12,000 digits, and 2024! has half as many. */
    int MAX_BITS = 40_000;

    /** The largest power of ten in a decimal. */
    int MAX_MAGNITUDE = 10_000;

    Real ZERO = of(0);
    Real ONE = of(1);

    record Exact(BigFraction value) implements Real {
        public Exact {
            if (Math.max(
                            value.getNumerator().bitLength(),
                            value.getDenominator().bitLength())
                    > MAX_BITS) {
                throw NoValueException.outOfReach();
            }
        }

        @Override
        public BigDecimal decimal() {
            return new BigDecimal(value.getNumerator()).divide(new BigDecimal(value.getDenominator()), PRECISION);
        }

        @Override
        public int signum() {
            return value.getNumerator().signum();
        }
    }

    /** It is never zero. */
    record Approximate(BigDecimal decimal) implements Real {
        @Override
        public int signum() {
            return decimal.signum();
        }
    }

    static Real of(long value) {
        return new Exact(new BigFraction(value));
    }

    static Real of(BigInteger value) {
        return new Exact(new BigFraction(value));
    }

    /** A computed decimal. One whose trusted digits make it a modest whole number, as with the cube root of 8, is that number. */
    static Real approximately(BigDecimal value) {
        int magnitude = magnitude(value);
        if (value.signum() == 0) {
            return ZERO;
        } else if (Math.abs(magnitude) > MAX_MAGNITUDE) {
            throw NoValueException.outOfReach();
        } else if (magnitude >= 0 && magnitude < TRUSTED_DIGITS / 3) {
            BigDecimal whole = value.setScale(0, RoundingMode.HALF_EVEN);
            if (isNoise(value.subtract(whole), magnitude)) {
                return of(whole.toBigInteger());
            }
        }
        return new Approximate(value);
    }

    /** Whether a value lies beyond the trusted digits of the numbers, of this magnitude, that it was computed from. */
    static boolean isNoise(BigDecimal value, int magnitudeOfSource) {
        return value.signum() == 0 || magnitude(value) < magnitudeOfSource - TRUSTED_DIGITS;
    }

    /** The number of digits before the point, which is negative for a value with zeros after the point. */
    static int magnitude(BigDecimal value) {
        return value.precision() - value.scale();
    }

    BigDecimal decimal();

    int signum();

    default boolean isZero() {
        return signum() == 0;
    }

    default Optional<BigInteger> integer() {
        return this instanceof Exact exact && exact.value().getDenominator().equals(BigInteger.ONE)
                ? Optional.of(exact.value().getNumerator())
                : Optional.empty();
    }

    /** The size of this number in machine words, on which the cost of an operation depends. */
    default int words() {
        return this instanceof Exact exact
                ? (exact.value().getNumerator().bitLength()
                                + exact.value().getDenominator().bitLength())
                        / Long.SIZE
                : 4;
    }

    default Real negate() {
        return this instanceof Exact exact
                ? new Exact(exact.value().negate())
                : new Approximate(decimal().negate());
    }

    default Real abs() {
        return signum() < 0 ? negate() : this;
    }

    default Real plus(Real other) {
        if (isZero() || other.isZero()) {
            return isZero() ? other : this;
        } else if (this instanceof Exact a && other instanceof Exact b) {
            return new Exact(a.value().add(b.value()));
        }
        BigDecimal a = decimal();
        BigDecimal b = other.decimal();
        // A term that is lost in the other's digits would make two different values look equal.
        if (Math.abs(magnitude(a) - magnitude(b)) > TRUSTED_DIGITS - 5) {
            throw NoValueException.outOfReach();
        }
        BigDecimal sum = a.add(b, PRECISION);
        if (!isNoise(sum, magnitude(a))) {
            return approximately(sum);
        } else if (magnitude(a) > TRUSTED_DIGITS / 3 && (this instanceof Exact || other instanceof Exact)) {
            // The square root of a large number plus 1 is a whole number to more digits than are kept.
            throw NoValueException.outOfReach();
        }
        return ZERO;
    }

    default Real minus(Real other) {
        return plus(other.negate());
    }

    default Real times(Real other) {
        if (isZero() || other.isZero()) {
            return ZERO;
        }
        return this instanceof Exact a && other instanceof Exact b
                ? new Exact(a.value().multiply(b.value()))
                : approximately(decimal().multiply(other.decimal(), PRECISION));
    }

    default Real over(Real divisor) {
        if (divisor.isZero()) {
            throw NoValueException.undefined();
        }
        return this instanceof Exact a && divisor instanceof Exact b
                ? new Exact(a.value().divide(b.value()))
                : approximately(decimal().divide(divisor.decimal(), PRECISION));
    }

    /** Negative, zero or positive as this number is less than, equal to or greater than the other. */
    default int compare(Real other) {
        if (signum() != other.signum()) {
            return Integer.compare(signum(), other.signum());
        }
        boolean farApart = !(this instanceof Exact && other instanceof Exact)
                && Math.abs(magnitude(decimal()) - magnitude(other.decimal())) > 1;
        return farApart ? decimal().compareTo(other.decimal()) : minus(other).signum();
    }

    default Real floor() {
        if (this instanceof Exact exact) {
            return of(BigIntegerMath.divide(
                    exact.value().getNumerator(), exact.value().getDenominator(), RoundingMode.FLOOR));
        } else if (magnitude(decimal()) >= TRUSTED_DIGITS / 3) {
            throw NoValueException.outOfReach();
        }
        return of(decimal().setScale(0, RoundingMode.FLOOR).toBigInteger());
    }
}
