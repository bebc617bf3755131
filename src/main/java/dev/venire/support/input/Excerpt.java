package dev.venire.support.input;

import java.util.regex.Pattern;

/** The beginning of a text that may be long, or may hold characters that a terminal or a header would act on. */
public final class Excerpt {
    private static final Pattern BLANKS_AND_CONTROLS = Pattern.compile("[\\s\\p{Cc}\\p{Zl}\\p{Zp}]+");

    private Excerpt() {}

    /** At most {@code length} characters and an ellipsis, never half of a surrogate pair. */
    public static String of(String text, int length) {
        if (text.length() <= length) {
            return text;
        }
        return text.substring(0, Character.isHighSurrogate(text.charAt(length - 1)) ? length - 1 : length) + "…";
    }

    /** The same on one line, without control characters. */
    public static String line(String text, int length) {
        return BLANKS_AND_CONTROLS.matcher(of(text, length)).replaceAll(" ");
    }
}
