package dev.venire.support.input;

import com.google.common.base.CharMatcher;

/** Cleans up invisible and malformed characters in text. */
public final class Unicode {
    private static final int EMOJI_VARIATION_SELECTOR = 0xFE0F;

    private Unicode() {}

    /** Removes invisible formatting characters, and replaces every kind of space with a plain one. */
    public static String stripInvisible(String text) {
        if (CharMatcher.ascii().matchesAllOf(text)) {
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

    /**
     * Replaces each lone surrogate with U+FFFD. A rollout that was cut off inside an emoji has one, and rejecting it
     * would let a submission avoid being graded.
     */
    public static String toWellFormed(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                StringBuilder repaired = new StringBuilder(text.length());
                text.codePoints()
                        .map(codePoint -> Character.getType(codePoint) == Character.SURROGATE ? 0xFFFD : codePoint)
                        .forEach(repaired::appendCodePoint);
                return repaired.toString();
            }
        }
        return text;
    }
}
