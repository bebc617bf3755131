package dev.venire.support.input;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;

/** The text of a bare number in a place that takes text. */
public final class NumberText {
    /** Wide enough for any double. Past it, a few characters could ask for a billion zeros. */
    private static final int MAX_SCALE = 400;

    private NumberText() {}

    /** Any scalar's text, or the empty text for null. A number keeps its digits, and loses its exponent. */
    public static String textOf(JsonNode scalar) {
        return scalar.isNumber() ? plain(scalar.asText()) : scalar.asText("");
    }

    /** {@code 2.50} stays, and {@code 1e-3} becomes {@code 0.001}. */
    public static String plain(String number) {
        try {
            return plain(new BigDecimal(number));
        } catch (NumberFormatException notFinite) {
            return number;
        }
    }

    /**
     * For a dataset's answers, whose zeros come from the column's type: {@code 4.0} is {@code 4}. NaN is how a column of
     * numbers says that it has none.
     */
    public static String shortest(String number) {
        try {
            return plain(new BigDecimal(number).stripTrailingZeros());
        } catch (NumberFormatException | ArithmeticException notFinite) {
            return number.equals("NaN") ? "" : number;
        }
    }

    private static String plain(BigDecimal number) {
        return Math.abs((long) number.scale()) > MAX_SCALE ? number.toString() : number.toPlainString();
    }
}
