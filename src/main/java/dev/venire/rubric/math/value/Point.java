package dev.venire.rubric.math.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.fraction.BigFraction;

/**
 * One assignment of a value to every variable. Expressions are equal if they agree at a series of points, which are of
 * several kinds so that they tell |x| from x, and so that n! is defined at some. A value depends only on the point's
 * number and the variable's name, so it is the same on every machine.
 */
public record Point(int number) {
    public static final List<Point> ALL =
            IntStream.range(0, 16).mapToObj(Point::new).toList();

    /** It is even, so that no power of a negative number is real here by the accident of an odd denominator. */
    private static final int DENOMINATOR = 1 << 12;

    private static final int FIRST_WHOLE = 8;

    /** Whether every variable is a whole number here. */
    public boolean isWhole() {
        return number >= FIRST_WHOLE;
    }

    Real valueOf(String name) {
        int seed = Hashing.murmur3_32_fixed(number).hashString(name, UTF_8).asInt();
        int sign = seed < 0 ? -1 : 1;
        int draw = seed & Integer.MAX_VALUE;
        return switch (number) {
            case 0, 6, 7 -> fraction(draw, 1);
            case 1 -> fraction(draw, 8).plus(Real.ONE);
            case 2 -> fraction(draw, 8).negate();
            case 3 -> fraction(draw, 4).times(Real.of(sign));
            case 4 -> fraction(draw, 400).plus(Real.of(2_500)).times(Real.of(sign));
            case 5 -> fraction(draw, 400).plus(Real.of(2_500)).times(Real.of(-sign));
            // The points after the usual ones are ever larger, and every fourth has many divisors.
            default ->
                Real.of(
                        number < ALL.size()
                                ? 2 + draw % 12
                                : (1L + draw % (number * number)) * (number % 4 == 0 ? 2_520 : 1));
        };
    }

    /** A fraction between 0 and a bound. */
    private static Real fraction(int draw, int bound) {
        return new Real.Exact(new BigFraction(draw % (bound * DENOMINATOR) | 1, DENOMINATOR));
    }
}
