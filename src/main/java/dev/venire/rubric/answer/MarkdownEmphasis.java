package dev.venire.rubric.answer;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import java.util.List;
import java.util.regex.Pattern;

/** Removes Markdown's emphasis and inline code marks from a line. */
public final class MarkdownEmphasis {
    /** Matches a pair of marks that is not inside a word, so that {@code 2*3*4} and {@code a_b_c} are left alone. */
    private static final Pattern PAIR = Pattern.compile(
            "(?<![\\p{L}\\p{N}*_`)}])(?:(\\*{1,3})(?!\\s)([^*]++)(?<!\\s)\\1|(_{1,3})(?!\\s)([^_]++)(?<!\\s)\\3|(`{1,3})([^`]++)\\5)(?![\\p{L}\\p{N}*_`({])");

    private static final CharMatcher MARK = CharMatcher.anyOf("*_`");

    /** Matches a mark that is no emphasis: a bullet, a sign of multiplication, or part of a name. */
    private static final Pattern LONE_MARK =
            Pattern.compile("(?<!\\S)\\*(?=\\h)|(?<=[\\p{L}\\p{N}])[*_](?=[\\p{L}\\p{N}{])");

    private MarkdownEmphasis() {}

    public static String remove(String line) {
        return MARK.matchesNoneOf(line) ? line : PAIR.matcher(line).replaceAll("$2$4$6");
    }

    /** Removes the marks that close an emphasis which the head of the line left open, as in "**Answer: 5**". */
    static String withoutMarksOpenedIn(String head, String rest) {
        // Runs of marks open and close in turn, so with an odd number of runs the last one is open.
        List<String> runs = Splitter.on(MARK.negate())
                .omitEmptyStrings()
                .splitToList(LONE_MARK.matcher(head).replaceAll(""));
        if (runs.size() % 2 == 0) {
            return rest;
        }
        String marks = runs.get(runs.size() - 1);
        if (rest.startsWith(marks)) {
            return rest.substring(marks.length()).strip();
        }
        int close = rest.lastIndexOf(marks);
        int after = close + marks.length();
        return close < 0 || (after < rest.length() && Character.isLetterOrDigit(rest.charAt(after)))
                ? rest
                : rest.substring(0, close) + rest.substring(after);
    }
}
