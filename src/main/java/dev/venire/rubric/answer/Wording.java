package dev.venire.rubric.answer;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tells whether an author negates an answer, hedges it, bounds it or takes it back. Each test reads only a few words on
 * one side of the answer.
 */
public final class Wording {
    /** How many characters after an answer are read. Half as many are read before it. */
    static final int CONTEXT = 100;

    private static final int MAX_PHRASE_WORDS = 7;
    private static final CharMatcher ASCII_LETTER =
            CharMatcher.inRange('a', 'z').or(CharMatcher.inRange('A', 'Z'));

    private Wording() {}

    /** Whether a word that stands with a value makes it another value, or less than a claim. */
    public static boolean qualifies(String word) {
        return Phrases.QUALIFYING_WORD.matcher(word).find();
    }

    public static boolean startsWithOr(String text) {
        return Phrases.OR_WORD.matcher(text).lookingAt();
    }

    /** Whether a text opens with an answer such as "twelve" or "none", so that no number after it is the answer. */
    public static boolean startsWithAnswerInWords(String text) {
        return Phrases.ANSWER_IN_WORDS.matcher(text).lookingAt();
    }

    public static boolean hedges(String text) {
        return Phrases.HEDGE_WORD.matcher(text).find();
    }

    /** Whether a text offers a value as another answer anywhere, as "or five" and "might be 4" do. */
    public static boolean offersValue(String text) {
        return Phrases.OFFER.matcher(text).find();
    }

    /** Whether the text before an index negates the value that starts there, as "is not" does. */
    public static boolean endsInNegation(String text, int end) {
        return endsWith(Phrases.NEGATION_BEFORE, text, end);
    }

    /** Whether the words around a value make it a bound or an operand, as "more than", "half of" and "at most" do. */
    public static boolean modifies(String text, int start, int end) {
        return endsWith(Phrases.MODIFIER_BEFORE, text, start)
                || after(Phrases.MODIFIER_AFTER, text, end).lookingAt();
    }

    /** Whether the text at an index takes back what came before it, as "No, I miscounted" does. */
    public static boolean startsWithRetraction(String text, int start) {
        return after(Phrases.RETRACTION_AFTER, text, start).lookingAt();
    }

    static boolean hasOr(String text) {
        return Phrases.OR_WORD.matcher(text).find();
    }

    /** Whether the text before an index doubts the statement there, as "I do not think the" does. */
    static boolean endsInDenial(String text, int end) {
        return endsWith(Phrases.DENIAL_BEFORE, text, end);
    }

    /** Whether the text before an index is "3 or", "the answer is at least", or the like. */
    static boolean endsInHedge(String text, int end) {
        return endsWith(Phrases.HEDGE_BEFORE, text, end);
    }

    /** If the text at an index offers another answer, as "cm, or maybe 4" does, returns it in the form "cm or 4". */
    static Optional<String> alternativeAt(String text, int start) {
        Matcher alternative = after(Phrases.ALTERNATIVE_AFTER, text, start);
        if (alternative.lookingAt()) {
            return Optional.of(requireNonNullElse(alternative.group("unit"), "") + " or "
                    + alternative.group("rival").strip());
        }
        Matcher listed = after(Phrases.LISTED_AFTER, text, start);
        return listed.lookingAt() ? Optional.of(", " + listed.group("item")) : Optional.empty();
    }

    /** Whether the text between two answers sets one against the other. */
    static boolean setsAgainst(String gap) {
        return Phrases.ALTERNATIVE_BETWEEN.matcher(gap).find();
    }

    /** A phrase starts at one of the last few words, so only their starts are tried. */
    private static boolean endsWith(Pattern pattern, String text, int end) {
        String context = text.substring(Math.max(0, end - CONTEXT / 2), end);
        Matcher phrase = pattern.matcher(context).useTransparentBounds(true).useAnchoringBounds(false);
        int words = 0;
        for (int start = context.length() - 1; start >= 0 && words < MAX_PHRASE_WORDS; start--) {
            boolean isLetter = ASCII_LETTER.matches(context.charAt(start));
            boolean continuesWord = isLetter && start > 0 && ASCII_LETTER.matches(context.charAt(start - 1));
            if (!continuesWord && context.charAt(start) != ' ') {
                if (phrase.region(start, context.length()).lookingAt()) {
                    return true;
                }
                words += isLetter ? 1 : 0;
            }
        }
        return false;
    }

    private static Matcher after(Pattern pattern, String text, int start) {
        return pattern.matcher(text).region(start, Math.min(text.length(), start + CONTEXT));
    }
}
