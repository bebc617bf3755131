package dev.venire.rubric.answer;

import com.google.common.base.CharMatcher;
import java.util.regex.Pattern;

/**
 * Tests whether an answer claims a reference as a whole token: 5 is not in 15, 5.5, -5, 5,000, 1/5 or 2^5, and it is
 * not claimed by "not 5", "more than 5" or "4, 5, 6".
 */
public final class WholeTokenMatcher {
    private static final String NUMBER_JOINERS = ".,/:^";

    /** Markup that separates a number from the characters that belong to it, as in -**5**, 2^{5} and 5{,}000. */
    private static final Pattern MARKUP =
            Pattern.compile("\\\\(?:boxed|text|mathbf|textbf)(?=\\{)|[{}`]|\\*++(?!\\d)|(?<!\\d)\\*++");

    private static final Pattern LATEX_FRACTION = Pattern.compile("\\\\[dt]?frac\\{([^{}]*+)}\\{([^{}]*+)}");

    /** These match what makes a token part of a larger expression, as in x + 5, \sqrt{5} and 5\pi. */
    private static final Pattern EXPRESSION_BEFORE =
            Pattern.compile("(?:[+*×÷<>≤≥√]|\\\\[a-z]+|sqrt\\(|\\b[a-z] -) ?\\z");

    private static final Pattern EXPRESSION_AFTER =
            Pattern.compile(" ?(?:[+*×÷√π]|\\\\(?:pi|sqrt|times|cdot)|[mb]illion|thousand|is not|isn't)");
    private static final int MAX_OPERATOR_LENGTH = 8;

    private WholeTokenMatcher() {}

    /** The token and the text may have had their case folded. {@code written} is the text with its case. */
    public static boolean occurs(String token, String text, String written) {
        return CharMatcher.inRange('0', '9').matchesAnyOf(token)
                ? occursIn(withoutMarkup(token), withoutMarkup(text), written)
                : occursIn(token, text, written);
    }

    private static String withoutMarkup(String text) {
        return MARKUP.matcher(LATEX_FRACTION.matcher(text).replaceAll("$1/$2")).replaceAll("");
    }

    private static boolean occursIn(String token, String text, String written) {
        for (int start = text.indexOf(token); start >= 0; start = text.indexOf(token, start + 1)) {
            int end = start + token.length();
            if (tokenStartsAt(text, start) && tokenEndsAt(text, end)) {
                return isClaimed(text, start, end, written);
            }
        }
        return false;
    }

    private static boolean isClaimed(String text, int start, int end, String written) {
        return !Wording.endsInNegation(text, start)
                && !(Character.isDigit(text.charAt(start)) && Wording.modifies(text, start, end))
                && !EXPRESSION_BEFORE
                        .matcher(text.substring(Math.max(0, start - MAX_OPERATOR_LENGTH), start))
                        .find()
                && !EXPRESSION_AFTER.matcher(text).region(end, text.length()).lookingAt()
                && !Wording.startsWithRetraction(text, end)
                && !RivalCandidates.surround(text, start, end, written);
    }

    private static boolean tokenStartsAt(String text, int start) {
        if (start == 0) {
            return true;
        }
        int first = text.codePointAt(start);
        int before = text.codePointBefore(start);
        if (Character.isDigit(first)) {
            int further = start > 1 ? text.codePointBefore(start - 1) : ' ';
            boolean signed = before == '-' || before == '–' || (before == '$' && further == '-');
            boolean decimal = before == '.' && !Character.isLetter(further) && further != '.';
            if (signed || decimal || before == '^' || joinsNumbers(before, further)) {
                return false;
            }
        }
        return !continuesWord(before, first);
    }

    private static boolean tokenEndsAt(String text, int end) {
        if (end == text.length()) {
            return true;
        }
        int last = text.codePointBefore(end);
        int after = text.codePointAt(end);
        int further = end + 1 < text.length() ? text.codePointAt(end + 1) : ' ';
        if (Character.isDigit(last) && (after == '^' || joinsNumbers(after, further))) {
            return false;
        }
        return !continuesWord(after, last);
    }

    private static boolean joinsNumbers(int joiner, int beyond) {
        return NUMBER_JOINERS.indexOf(joiner) >= 0 && Character.isDigit(beyond);
    }

    /**
     * Whether the character next to a match continues the word at the match's edge. Chinese and Japanese have no
     * spaces, so an ideograph ends a number or a Latin word.
     */
    private static boolean continuesWord(int neighbour, int edge) {
        if (Character.isIdeographic(neighbour)) {
            return Character.isIdeographic(edge);
        }
        int type = Character.getType(neighbour);
        return Character.isLetterOrDigit(neighbour)
                || neighbour == '_'
                || type == Character.NON_SPACING_MARK
                || type == Character.COMBINING_SPACING_MARK;
    }
}
