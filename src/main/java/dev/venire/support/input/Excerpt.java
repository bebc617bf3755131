package dev.venire.support.input;

import java.util.regex.Pattern;

/**
 * Shortens a text for use in a message. The text may be long, or hold control characters that a terminal or an HTTP
 * header would act on.
 */
public final class Excerpt {
    private static final Pattern BLANKS_AND_CONTROLS = Pattern.compile("[\\s\\p{Cc}\\p{Zl}\\p{Zp}]+");

    private Excerpt() {}

    /** Cuts the text to {@code length} characters plus an ellipsis, without splitting a surrogate pair. */
    public static String of(String text, int length) {
        if (text.length() <= length) {
            return text;
        }
        return text.substring(0, Character.isHighSurrogate(text.charAt(length - 1)) ? length - 1 : length) + "…";
    }

    /** Like {@link #of}, but replaces each run of white space and control characters with one space. */
    public static String oneLine(String text, int length) {
        return BLANKS_AND_CONTROLS.matcher(of(text, length)).replaceAll(" ");
    }
}
