package dev.venire.rubric.checks;

import com.google.common.base.CharMatcher;

/** Counts words as Python's {@code str.split} does, so that lengths agree with those of Python tools. */
public final class WordCount {
    private static final CharMatcher SPACE = CharMatcher.whitespace().or(CharMatcher.inRange('\034', '\037'));

    private WordCount() {}

    public static int count(String text) {
        int words = 0;
        boolean inWord = false;
        for (int i = 0; i < text.length(); i++) {
            boolean space = SPACE.matches(text.charAt(i));
            words += !space && !inWord ? 1 : 0;
            inWord = !space;
        }
        return words;
    }
}
