package dev.venire.rubric.answer;

import java.util.regex.Pattern;

/** Removes Markdown's emphasis and inline code marks from a line. */
public final class MarkdownEmphasis {
    /** Matches a pair of marks that is not inside a word, so that {@code 2*3*4} and {@code a_b_c} are left alone. */
    private static final Pattern PAIR = Pattern.compile(
            "(?<![\\p{L}\\p{N}*_`)}])(?:(\\*{1,3})(?!\\s)([^*]++)(?<!\\s)\\1|(_{1,3})(?!\\s)([^_]++)(?<!\\s)\\3|(`{1,3})([^`]++)\\5)(?![\\p{L}\\p{N}*_`({])");

    private MarkdownEmphasis() {}

    public static String remove(String line) {
        return PAIR.matcher(line).replaceAll("$2$4$6");
    }
}
