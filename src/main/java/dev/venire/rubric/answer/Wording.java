package dev.venire.rubric.answer;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The words by which an author negates an answer, hedges it, bounds it or takes it back. */
public final class Wording {
    /** How many characters around an answer are read for such words. */
    static final int CONTEXT = 100;

    private static final String OR = "or|oder|ou|oppure|или|veya|atau|hoặc";
    private static final String UNSPACED_OR = "或者?是?|还是|または|あるいは|또는|혹은|أو";
    private static final String MAYBE =
            "maybe|perhaps|possibly|either|alternatively|vielleicht|peut-être|quizás?|talvez|возможно";
    private static final String NOT = "not|never|cannot|neither|nor|except|excluding|nicht|keine?|pas|não|non|no|не";
    private static final String BOUND = "least|most|than|between|above|below|exceeds?|upwards";
    private static final String ARITHMETIC =
            "negative|minus|plus|twice|double|triple|squared|cubed|factorial|half|halves"
                    + "|thirds?|fourths?|fifths?|sixths?|sevenths?|eighths?|ninths?|tenths?|hundredths?|thousandths?|divided|multiplied"
                    + "|millions?|billions?|thousands?|hundreds?|power|root|mod|modulo";

    /** What may stand between a word and the value that it is about. */
    private static final String GLUE = "(?:[\\s$*_`{\\[\"“]|\\\\[(\\[,;]|\\\\text\\w{0,6}|}){0,12}+";

    private static final Pattern OR_WORD = words(OR, UNSPACED_OR);
    private static final Pattern HEDGE_WORD = words(MAYBE, "也许|可能是|かもしれ");
    private static final Pattern QUALIFYING_WORD = words(
            String.join("|", OR, MAYBE, NOT, BOUND, ARITHMETIC, "wrong|incorrect|if|unless"),
            UNSPACED_OR + "|不是|以[上下内]|未[満满]|ではな|じゃな|아니|이상|이하|的平方|分之|多\\z");

    private static final Pattern NEGATION =
            pattern("(?:(?<!\\p{L})(?:" + NOT + "|other than|anything but|instead of|rather than)"
                    + "|n['’]t|\\\\neq?|≠|!=|不是|不等于|不为|并非)[*_]{0,3}(?: (?:be|equal|equal to|exactly|es|é|è|option|choice))?"
                    + GLUE + "\\z");
    private static final Pattern DENIAL =
            pattern("(?:(?:not|n['’]t) (?:think|believe|say|mean|true|sure)|doubt|unlikely|wrong to say"
                    + "|false)(?: that)?(?: \\w{1,8}){0,2} \\z|\\b(?:" + MAYBE + "),? (?:\\w{1,8} ){1,2}\\z");
    private static final Pattern MODIFIER =
            pattern("(?:(?<!\\p{L})(?:" + BOUND + "|" + ARITHMETIC + "|times|over|under|up to|before|after"
                    + "|(?:could|might|may)(?: also)? be|(?:" + ARITHMETIC
                    + "|quarter|square|cube|log|logarithm|sine|cosine|multiple|factor"
                    + "|divisor|reciprocal|inverse|opposite) of)|[大小多少]于|超过|至[少多]|不到|[负負]|根号|больше|меньше|более|менее|минус"
                    + "|(?:más|menos) de|(?:plus|moins) de|(?:mehr|weniger) als)" + GLUE + "\\z");

    private static final String RIVAL =
            "(?:-?\\d[\\d.,/]{0,30}(?<![.,])|\\\\d?frac\\{\\w{1,20}}\\{\\w{1,20}}|(?-i:\\(?[B-HJ]\\b\\)?))";
    private static final Pattern ALTERNATIVE_BEFORE = pattern("(?:\\d|(?-i:\\b[A-J]))(?:[$})]|\\\\\\)){0,3}" + GLUE
            + "(?:" + OR + "|" + UNSPACED_OR + ")(?: (?:" + MAYBE + "))?" + GLUE + "\\z");
    private static final String CLOSERS = "(?:[\\s$*_`.,;:!(}。，]|\\\\[)\\],;]|\\\\text\\w{0,6}\\{|\\\\q?quad){0,16}+";
    private static final Pattern ALTERNATIVE_AFTER = pattern(CLOSERS + "(?:(?:but |and )?(?:(?:" + OR + "|" + MAYBE
            + "|(?:it )?(?:could|might|may)(?: also)? be)(?!\\p{L}),? ?|" + UNSPACED_OR + ")){1,3}+(?:it['’]s |it is )?"
            + GLUE
            + "(?<rival>" + RIVAL + "|(?-i:\\p{Lu}\\p{Ll}{2,30})(?=[.?!)]|\\s*\\z))");
    private static final Pattern RETRACTION = pattern(CLOSERS
            + "(?:(?:wait|hm+|oops|sorry|oh|but|actually|however)[\\s,.!—-]{1,4}){0,3}+"
            + "(?:no[,.!—]|no wait|(?:is|was|(?:that|this|which)(?: is| was|['’]s)) (?:wrong|incorrect|a mistake|not (?:right|correct|the answer))"
            + "|I (?:made (?:a mistake|an error)|was wrong|mis(?:counted|calculated|read)|meant?\\b)|correction\\b|scratch that"
            + "|(?<=actually,? )(?:it['’]s|it is|it should be|make that) -?\\d|不对|等等，不)");

    private Wording() {}

    /** Whether a word that stands with a value makes it another value, or less than a claim. */
    public static boolean qualifies(String word) {
        return QUALIFYING_WORD.matcher(word).find();
    }

    public static boolean hasOr(String text) {
        return OR_WORD.matcher(text).find();
    }

    public static boolean startsWithOr(String text) {
        return OR_WORD.matcher(text).lookingAt();
    }

    public static boolean hedges(String text) {
        return HEDGE_WORD.matcher(text).find();
    }

    /** Whether the text before an index negates the value that starts there, as "is not" does. */
    public static boolean endsInNegation(String text, int end) {
        return endsWith(NEGATION, text, end);
    }

    /** Whether the text before an index makes the value there a bound or an operand, as "at least" and "half of" do. */
    public static boolean endsInModifier(String text, int end) {
        return endsWith(MODIFIER, text, end);
    }

    /** Whether the text at an index takes back what came before it, as "No, I miscounted" does. */
    public static boolean startsWithRetraction(String text, int start) {
        return after(RETRACTION, text, start).lookingAt();
    }

    /** Whether the text before an index doubts the statement there, as "I do not think the" does. */
    static boolean endsInDenial(String text, int end) {
        return endsWith(DENIAL, text, end);
    }

    /** Whether the text before an index offers another value, as "3 or" does. */
    static boolean endsInAlternative(String text, int end) {
        return endsWith(ALTERNATIVE_BEFORE, text, end);
    }

    /** Returns the value that the text at an index offers as another answer, as "or maybe 4" does. */
    static Optional<String> alternativeAt(String text, int start) {
        Matcher alternative = after(ALTERNATIVE_AFTER, text, start);
        return alternative.lookingAt() ? Optional.of(alternative.group("rival")) : Optional.empty();
    }

    /** Whether the text between two answers sets one against the other. */
    static boolean offersAlternative(String gap) {
        return hasOr(gap) || hedges(gap);
    }

    /** The context is halved, because a search for a pattern's end tries every start. */
    private static boolean endsWith(Pattern pattern, String text, int end) {
        return pattern.matcher(text.substring(Math.max(0, end - CONTEXT / 2), end))
                .find();
    }

    private static Matcher after(Pattern pattern, String text, int start) {
        return pattern.matcher(text).region(start, Math.min(text.length(), start + CONTEXT));
    }

    /** Matches whole words of languages that have spaces, and any occurrence in those that do not. */
    private static Pattern words(String spaced, String unspaced) {
        return pattern("(?<![\\p{L}\\\\])(?:" + spaced + ")(?!\\p{L})|" + unspaced);
    }

    private static Pattern pattern(String source) {
        return Pattern.compile(source, Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    }
}
