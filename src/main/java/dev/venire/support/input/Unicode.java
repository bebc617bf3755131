package dev.venire.support.input;

import com.google.common.base.CharMatcher;
import java.util.List;
import java.util.stream.IntStream;

/** Cleans up invisible and malformed characters in text. */
public final class Unicode {
    private static final int EMOJI_VARIATION_SELECTOR = 0xFE0F;

    private Unicode() {}

    /** Removes invisible formatting characters, and replaces every kind of space with a plain one. */
    public static String stripInvisible(String text) {
        if (CharMatcher.ascii().matchesAllOf(text) || text.codePoints().allMatch(Unicode::isPlain)) {
            return text;
        }
        StringBuilder visible = new StringBuilder(text.length());
        text.codePoints().forEach(codePoint -> {
            int type = Character.getType(codePoint);
            if (type != Character.FORMAT && codePoint != EMOJI_VARIATION_SELECTOR) {
                visible.appendCodePoint(type == Character.SPACE_SEPARATOR ? ' ' : codePoint);
            }
        });
        return visible.toString();
    }

    /** Cuts a text into slices of about this length, never inside a character. Each is made when it is asked for. */
    public static Iterable<String> slices(String text, int length) {
        return text.length() <= length
                ? List.of(text)
                : () -> IntStream.iterate(0, start -> start < text.length(), start -> start + length)
                        .mapToObj(start -> text.substring(boundary(text, start), boundary(text, start + length)))
                        .iterator();
    }

    private static int boundary(String text, int index) {
        if (index >= text.length()) {
            return text.length();
        }
        return Character.isSupplementaryCodePoint(text.codePointBefore(index + 1)) ? index + 1 : index;
    }

    private static boolean isPlain(int codePoint) {
        int type = Character.getType(codePoint);
        return type != Character.FORMAT
                && codePoint != EMOJI_VARIATION_SELECTOR
                && (type != Character.SPACE_SEPARATOR || codePoint == ' ');
    }

    /**
     * Replaces each lone surrogate with U+FFFD. A rollout that was cut off inside an emoji has one, and rejecting it
     * would let a submission avoid being graded.
     */
    public static String toWellFormed(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i)) && !isInPair(text, i)) {
                StringBuilder repaired = new StringBuilder(text.length());
                text.codePoints()
                        .map(codePoint -> Character.getType(codePoint) == Character.SURROGATE ? 0xFFFD : codePoint)
                        .forEach(repaired::appendCodePoint);
                return repaired.toString();
            }
        }
        return text;
    }

    private static boolean isInPair(String text, int index) {
        return Character.isSupplementaryCodePoint(text.codePointAt(index))
                || Character.isSupplementaryCodePoint(text.codePointBefore(index + 1));
    }
}
