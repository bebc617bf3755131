package dev.venire.rubric.answer;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The words by which an author negates an answer, hedges it, bounds it or takes it back. Each test reads only a few
 * words on one side of an answer.
 */
public final class Wording {
    /** How many characters after an answer are read. Half as many are read before it. */
    static final int CONTEXT = 100;

    private static final int MAX_PHRASE_WORDS = 7;
    private static final CharMatcher ASCII_LETTER =
            CharMatcher.inRange('a', 'z').or(CharMatcher.inRange('A', 'Z'));

    private static final String OR = "or|oder|ou|oppure|или|veya|atau|hoặc";
    private static final String UNSPACED_OR = "或者?是?|还是|または|あるいは|또는|혹은|أو";
    private static final String MAYBE =
            "maybe|perhaps|possibly|alternatively|vielleicht|peut-être|quizás?|talvez|возможно";
    private static final String MIGHT_BE = "(?:could|might|may)(?: also)? be";
    private static final String NOT = "not|never|cannot|neither|nor|except|excluding|nicht|keine?|pas|não|non|no|не";
    private static final String BOUND = "than|between|above|below|exceeds?|upwards|mindestens|höchstens";
    private static final String OPERATION = "negative|minus|menos|moins|минус|plus|twice|double|triple|squared|cubed"
            + "|factorial|half|halves|divided|multiplied|power|root|mod|modulo|repeating|recurring";
    private static final String PARTS =
            "thirds|fourths|fifths|sixths|sevenths|eighths|ninths|tenths?|hundredths?|thousandths?";
    private static final String SCALES =
            "millions|billions|thousands|hundreds|millionen|milliarden?|mil|millones|millón"
                    + "|milhões|milioni|миллион\\p{L}*|миллиард\\p{L}*|тысяч\\p{L}*";
    private static final String NUMBER_WORD = "zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve"
            + "|\\p{L}{3,5}teen|(?:twen|thir|for|fif|six|seven|eigh|nine)ty|infinite(?:ly)?";

    /** What may stand between a word and the value that it is about. */
    private static final String GLUE = "(?:[\\s$*_`{}\\[\"“]|\\\\[(\\[,;]|\\\\text\\w{0,6}){0,12}+";

    /** What may stand between a value and the words about it: closing marks, and then a unit. */
    private static final String CLOSERS = "(?:[\\s$*_`.,;:!?(}。，]|\\\\[)\\],;]|\\\\text\\w{0,6}\\{|\\\\q?quad){0,16}+";

    private static final String UNIT =
            "(?:(?:\\$|\\\\\\))?(?<unit> (?!(?:" + OR + "|no|but|and|is)\\b)\\p{Ll}{1,15}+))??";

    /** The start of a value, or of a word that stands for one. */
    private static final String VALUE =
            "(?:(?:about|approximately|roughly|option) )?(?:[-−$\\\\(*]{0,3}(?:\\d|\\\\?(?:d?frac|sqrt|pi)"
                    + "|[a-z] ?=|(?-i:[A-H]\\b(?! \\p{Ll})))|(?:" + NUMBER_WORD
                    + "|more|less|fewer|higher|lower)\\b(?! (?:can|could|may))"
                    + "|(?-i:\\p{Lu}\\p{Ll}{2,30})(?=[.?!)]|\\s*\\z))";

    private static final Pattern OR_WORD = words(OR, UNSPACED_OR);
    private static final Pattern ANSWER_IN_WORDS = pattern(
            "(?!one \\p{L})(?:" + NUMBER_WORD + "|none|no solutions?|unknown|undefined|I (?:can['’]t|cannot))\\b");
    private static final Pattern HEDGE_WORD = words(MAYBE, "也许|可能是|かもしれ");
    private static final Pattern QUALIFYING_WORD = words(
            String.join(
                    "|",
                    OR,
                    MAYBE,
                    NOT,
                    BOUND,
                    OPERATION,
                    PARTS,
                    SCALES,
                    NUMBER_WORD,
                    "least|most|wrong|incorrect|if|unless|değil|नहीं"),
            UNSPACED_OR + "|不是|以[上下内]|未[満满]|ではな|じゃな|아[니닙]|이상|이하|^[만억]|的平方|分之|多\\z");

    private static final Pattern NEGATION = pattern("(?:(?<!\\p{L})(?:" + NOT
            + "|other than|anything but|instead of|rather than|different from|unlikely to|rules? out|eliminate)"
            + "|\\w+n['’]t|\\\\neq?|≠|!=|不是|不等于|不为|并非)[*_-]{0,3}"
            + "(?: (?:be|equal|to|exactly|really|es|é|è|option|choice|in|a|an|the)){0,2}" + GLUE + "\\z");
    private static final Pattern DENIAL = pattern(
            "(?:(?:not|\\w+n['’]t) (?:think|believe|say|mean|true|sure)|doubt|unlikely|wrong to say|false)(?: that)?(?: \\w{1,8}){0,2} \\z"
                    + "|\\b(?:" + MAYBE + "|" + OR + "),? (?:\\w{1,8} ){1,2}\\z");

    /** "She needs at least 12" answers a question about a minimum, so that bound counts only as the whole claim. */
    private static final Pattern MODIFIER = pattern("(?:(?<!\\p{L})(?:"
            + String.join("|", BOUND, OPERATION, MIGHT_BE, OR)
            + "|times|divisible by|to the|(?:" + OPERATION + "|third|quarter|square|cube|log|logarithm|sine|cosine"
            + "|multiples?|powers|factors|divisors?|reciprocal|inverse|opposite) of)"
            + "|(?:^|\\b(?:is|be) )(?:at least|at most|over|under|up to)"
            + "|[大小多少]于|超过|至[少多]|不到|[负負]|根号|マイナス|больше|меньше|более|менее"
            + "|(?:más|menos|plus|moins) de|(?:mehr|weniger) als)" + GLUE + "\\z");

    private static final Pattern MODIFIER_AFTER = pattern(
            UNIT + ",? (?:(?:and|to|over|to the|times) (?:" + NUMBER_WORD + "|" + BOUND
                    + "|up|a half|power|[a-z]|\\p{L}{3,6}th)|at (?:least|most)|(?:less|more) than [a-z])\\b(?! \\p{L}{2})");
    private static final Pattern BOUNDED_ANSWER =
            pattern("answer(?: is|:) (?:at least|at most|(?:greater|more|less|fewer) than)" + GLUE + "\\z");

    private static final Pattern ALTERNATIVE_BEFORE = pattern("(?:\\d|(?-i:\\b[A-J]))(?:[$})]|\\\\\\)){0,3}" + GLUE
            + "(?:" + OR + "|" + UNSPACED_OR + ")(?: (?:" + MAYBE + "))?" + GLUE + "(?:[a-z] ?= ?)?\\z");
    private static final Pattern ALTERNATIVE_AFTER =
            pattern(UNIT + CLOSERS + "(?:(?:but |and )?(?:(?:" + OR + "|" + MAYBE
                    + "|(?:it )?" + MIGHT_BE + "|another possibility is|alternative answer:)(?!\\p{L}),? ?|"
                    + UNSPACED_OR + ")){1,3}+(?:it['’]s |it is |is it )?}? ?"
                    + "(?=" + VALUE + ")(?<rival>(?:[^\\n.;?!()]|\\.\\d|\\([^\\n()]{0,30}\\))++)");
    private static final Pattern LISTED_AFTER =
            pattern("(?:\\$|\\\\\\))?(?:,| and) (?<item>-?\\d{1,20}|(?-i:[A-H]))\\.?(?=\\s*\\z|\\R)");
    private static final Pattern ALTERNATIVE_GAP =
            pattern("^\\W*(?:\\p{L}+\\W+)?(?:" + OR + "|" + MAYBE + "|vs)\\b|^\\W*to\\W*\\z|\\b(?:" + OR + "|" + MAYBE
                    + "|" + MIGHT_BE + "|possibility is)\\W*\\z|" + UNSPACED_OR);
    private static final Pattern OFFER =
            pattern("(?:\\b(?:" + OR + "|" + MAYBE + "|" + MIGHT_BE + ") |" + UNSPACED_OR + ")(?=" + VALUE + ")");

    private static final Pattern RETRACTION = pattern(
            UNIT + CLOSERS
                    + "(?:(?:wait|hm+|oops|sorry|oh|but|actually|however)[\\s,.!—-]{1,4}){0,3}+"
                    + "(?:no[,.!—]|no wait|correction\\b|scratch that|let me (?:reconsider|correct)|不对|[가이] ?아[니닙]"
                    + "|(?:is|was|(?:that|this|which)(?: is| was|['’]s)) (?:wrong|incorrect|impossible|unlikely|ruled out|too (?:high|low|big|small)"
                    + "|a mistake|not (?:right|correct|the answer))|does not work|cannot be right"
                    + "|I (?:made (?:a mistake|an error)|was wrong|mis(?:counted|calculated|read)|meant?\\b)"
                    + "|(?<=(?:actually|wait|sorry|oops|but),? )(?:it['’]s|it is|(?:it|that) should be|make that|the \\w{4,7} \\w{5,6} is) "
                    + VALUE
                    + "|(?-i:\\(?(?:[A-H]|[\\d.]{1,20})\\)?) is also (?:correct|right|possible|acceptable)|(?<=actually,? )(?-i:[A-H]) is correct)");

    private Wording() {}

    /** Whether a word that stands with a value makes it another value, or less than a claim. */
    public static boolean qualifies(String word) {
        return QUALIFYING_WORD.matcher(word).find();
    }

    public static boolean startsWithOr(String text) {
        return OR_WORD.matcher(text).lookingAt();
    }

    /** Whether a text opens with an answer such as "twelve" or "none", so that no number after it is the answer. */
    public static boolean startsWithAnswerInWords(String text) {
        return ANSWER_IN_WORDS.matcher(text).lookingAt();
    }

    public static boolean hedges(String text) {
        return HEDGE_WORD.matcher(text).find();
    }

    /** Whether a text offers a value as another answer anywhere, as "or five" and "might be 4" do. */
    public static boolean offersValue(String text) {
        return OFFER.matcher(text).find();
    }

    /** Whether the text before an index negates the value that starts there, as "is not" does. */
    public static boolean endsInNegation(String text, int end) {
        return endsWith(NEGATION, text, end);
    }

    /** Whether the words around a value make it a bound or an operand, as "more than", "half of" and "at most" do. */
    public static boolean modifies(String text, int start, int end) {
        return endsWith(MODIFIER, text, start)
                || after(MODIFIER_AFTER, text, end).lookingAt();
    }

    /** Whether the text at an index takes back what came before it, as "No, I miscounted" does. */
    public static boolean startsWithRetraction(String text, int start) {
        return after(RETRACTION, text, start).lookingAt();
    }

    static boolean hasOr(String text) {
        return OR_WORD.matcher(text).find();
    }

    /** Whether the text before an index doubts the statement there, as "I do not think the" does. */
    static boolean endsInDenial(String text, int end) {
        return endsWith(DENIAL, text, end);
    }

    /** Whether the text before an index is "3 or", "the answer is at least", or the like. */
    static boolean endsInHedge(String text, int end) {
        return endsWith(ALTERNATIVE_BEFORE, text, end) || endsWith(BOUNDED_ANSWER, text, end);
    }

    /** If the text at an index offers another answer, as "cm, or maybe 4" does, returns it in the form "cm or 4". */
    static Optional<String> alternativeAt(String text, int start) {
        Matcher alternative = after(ALTERNATIVE_AFTER, text, start);
        if (alternative.lookingAt()) {
            return Optional.of(requireNonNullElse(alternative.group("unit"), "") + " or "
                    + alternative.group("rival").strip());
        }
        Matcher listed = after(LISTED_AFTER, text, start);
        return listed.lookingAt() ? Optional.of(", " + listed.group("item")) : Optional.empty();
    }

    /** Whether the text between two answers sets one against the other. */
    static boolean setsAgainst(String gap) {
        return ALTERNATIVE_GAP.matcher(gap).find();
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

    /** Matches whole words of languages that have spaces, and any occurrence in those that do not. */
    private static Pattern words(String spaced, String unspaced) {
        return pattern("(?<![\\p{L}\\\\])(?:" + spaced + ")(?!\\p{L})|" + unspaced);
    }

    private static Pattern pattern(String source) {
        return Pattern.compile(source, Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    }
}
