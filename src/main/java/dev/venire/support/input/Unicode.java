package dev.venire.support.input;

import com.google.common.base.CharMatcher;

/** Repairs the characters that trouble a reader of text. */
public final class Unicode {
    private static final int EMOJI_STYLE = 0xFE0F;

    private Unicode() {}

    /** Drops the characters that show as nothing, and makes every kind of space a plain one. */
    public static String visible(String text) {
        if (CharMatcher.ascii().matchesAllOf(text)) {
            return text;
        }
        StringBuilder visible = new StringBuilder(text.length());
        text.codePoints().forEach(point -> {
            int type = Character.getType(point);
            if (type != Character.FORMAT && point != EMOJI_STYLE) {
                visible.appendCodePoint(type == Character.SPACE_SEPARATOR ? ' ' : point);
            }
        });
        return visible.toString();
    }

    /**
     * Replaces each lone surrogate with U+FFFD. A rollout that was cut inside an emoji has one; refusing it would let
     * a submission avoid its grade.
     */
    public static String wellFormed(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i))) {
                StringBuilder repaired = new StringBuilder(text.length());
                text.codePoints()
                        .map(point -> Character.getType(point) == Character.SURROGATE ? 0xFFFD : point)
                        .forEach(repaired::appendCodePoint);
                return repaired.toString();
            }
        }
        return text;
    }
}
