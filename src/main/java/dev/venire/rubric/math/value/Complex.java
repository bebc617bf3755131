package dev.venire.rubric.math.value;

/** A complex number. Every value is one, and most have no imaginary part. */
public record Complex(Real re, Real im) {
    static final Complex ZERO = of(Real.ZERO);
    static final Complex ONE = of(Real.ONE);
    static final Complex I = new Complex(Real.ZERO, Real.ONE);

    public static Complex of(Real re) {
        return new Complex(re, Real.ZERO);
    }

    public boolean isReal() {
        return im.isZero();
    }

    public boolean isZero() {
        return re.isZero() && im.isZero();
    }

    /** This number, for an operation that is defined only on real numbers. */
    public Real real() {
        if (!isReal()) {
            throw NoValueException.undefined();
        }
        return re;
    }

    public boolean isEqualTo(Complex other) {
        return re.compare(other.re) == 0 && im.compare(other.im) == 0;
    }

    public Complex plus(Complex other) {
        return new Complex(re.plus(other.re), im.plus(other.im));
    }

    public Complex times(Complex other) {
        return new Complex(
                re.times(other.re).minus(im.times(other.im)), re.times(other.im).plus(im.times(other.re)));
    }

    public Complex reciprocal() {
        if (isReal()) {
            return of(Real.ONE.over(re));
        }
        Real norm = norm();
        return new Complex(re.over(norm), im.negate().over(norm));
    }

    Complex negate() {
        return new Complex(re.negate(), im.negate());
    }

    /** The square of the absolute value. */
    Real norm() {
        return re.times(re).plus(im.times(im));
    }

    int words() {
        return re.words() + im.words();
    }
}
