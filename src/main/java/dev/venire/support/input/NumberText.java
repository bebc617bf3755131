package dev.venire.support.input;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;

/** Converts an unquoted JSON or YAML number to text, for a field that expects text. */
public final class NumberText {
    /**
     * The largest exponent that is written out in full, which is enough for any double. Without a limit, a few
     * characters of input could expand to a billion zeros.
     */
    private static final int MAX_SCALE = 400;

    private NumberText() {}

    /** Returns a scalar's text, which is empty for null. A number is written as by {@link #plain(String)}. */
    public static String textOf(JsonNode scalar) {
        return scalar.isNumber() ? plain(scalar.asText()) : scalar.asText("");
    }

    /**
     * Keeps the digits, and expands any exponent: {@code 2.50} is unchanged, and {@code 1e-3} becomes {@code 0.001}.
     */
    public static String plain(String number) {
        try {
            return plain(new BigDecimal(number));
        } catch (NumberFormatException notFinite) {
            return number;
        }
    }

    /**
     * Also drops trailing zeros, so {@code 4.0} becomes {@code 4}. This suits a dataset's answers, whose zeros come
     * from the column's type. NaN becomes the empty text, because it is how a numeric column marks a missing value.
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
