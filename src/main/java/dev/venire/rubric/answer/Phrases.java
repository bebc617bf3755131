package dev.venire.rubric.answer;

import java.util.regex.Pattern;

/** The word lists and patterns behind {@link Wording}. A comment after an alternative is an example of it. */
final class Phrases {
    private static final String OR = "(?:or|oder|ou|oppure|или|veya|atau|hoặc)";
    private static final String UNSPACED_OR = "(?:或者?是?|还是|または|あるいは|또는|혹은|أو)";
    private static final String MAYBE =
            "(?:maybe|perhaps|possibly|alternatively|vielleicht|peut-être|quizás?|talvez|возможно)";
    private static final String MIGHT_BE = "(?:could|might|may)(?: also)? be";
    private static final String NOT =
            "(?:not|never|cannot|neither|nor|except|excluding|nicht|keine?|pas|não|non|no|не)";
    private static final String BOUND = "(?:than|between|above|below|exceeds?|upwards|mindestens|höchstens)";
    private static final String OPERATION = anyOf(
            "negative|minus|menos|moins|минус|plus|twice|double|triple|squared|cubed|factorial",
            "half|halves|divided|multiplied|power|root|mod|modulo|repeating|recurring");
    private static final String NUMBER_WORD = anyOf(
            "zero|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|\\p{L}{3,5}teen",
            "(?:twen|thir|for|fif|six|seven|eigh|nine)ty|infinite(?:ly)?");

    /** The marks that may stand between a word and the value after it. */
    private static final String OPENERS = "(?:[\\s$*_`{}\\[\"“]|\\\\[(\\[,;]|\\\\text\\w{0,6}){0,12}+";

    /** The marks that may stand between a value and the words after it. */
    private static final String CLOSERS = "(?:[\\s$*_`.,;:!?(}。，]|\\\\[)\\],;]|\\\\text\\w{0,6}\\{|\\\\q?quad){0,16}+";

    /** One word after a value, which is skipped as its unit. */
    private static final String UNIT =
            "(?:(?:\\$|\\\\\\))?(?<unit> (?!(?:" + OR + "|no|but|and|is)\\b)\\p{Ll}{1,15}+))??";

    /** The start of a value, or of a word that stands for one. */
    private static final String VALUE = "(?:(?:about|approximately|roughly|option) )?"
            + anyOf(
                    "[-−$\\\\(*]{0,3}(?:\\d|\\\\?(?:d?frac|sqrt|pi)|[a-z] ?=)", // -4, $\sqrt2$, x = 4
                    "[$(*]{0,3}(?-i:[A-H]\\b(?! \\p{Ll}))", // (B)
                    "(?:" + NUMBER_WORD + "|more|less|fewer|higher|lower)\\b(?! (?:can|could|may))", // five
                    "(?-i:\\p{Lu}\\p{Ll}{2,30})(?=[.?!)]|\\s*\\z)"); // Lyon.

    static final Pattern OR_WORD = words(OR, UNSPACED_OR);
    static final Pattern HEDGE_WORD = words(MAYBE, "也许|可能是|かもしれ");
    static final Pattern QUALIFYING_WORD = words(
            anyOf(
                    anyOf(OR, MAYBE, NOT, BOUND, OPERATION, NUMBER_WORD),
                    "least|most|wrong|incorrect|if|unless|değil|नहीं",
                    "thirds|fourths|fifths|sixths|sevenths|eighths|ninths|tenths?|hundredths?|thousandths?",
                    "millions|billions|thousands|hundreds|millionen|milliarden?|mil|millones|millón|milhões|milioni",
                    "(?:миллион|миллиард|тысяч)\\p{L}*"),
            UNSPACED_OR + "|不是|以[上下内]|未[満满]|ではな|じゃな|아[니닙]|이상|이하|^[만억]|的平方|分之|多\\z");
    static final Pattern ANSWER_IN_WORDS = compile("(?!one \\p{L})"
            + anyOf(NUMBER_WORD, "none|no solutions?|unknown|undefined|I (?:can['’]t|cannot)") + "\\b");

    static final Pattern NEGATION_BEFORE = beforeValue(anyOf(
                    "(?<!\\p{L})" + NOT, // not
                    "other than|anything but|instead of|rather than|different from|unlikely to|rules? out|eliminate",
                    "\\w+n['’]t|\\\\neq?|≠|!=|不是|不等于|不为|并非") // isn't
            + "[*_-]{0,3}(?: (?:be|equal|to|exactly|really|es|é|è|option|choice|in|a|an|the)){0,2}");

    /** It ends just before the word "answer". */
    static final Pattern DENIAL_BEFORE = compile(anyOf(
                    "(?:not|\\w+n['’]t) (?:think|believe|say|mean|sure)(?: that)?", // I don't think
                    "(?:not true|false|unlikely|wrong to say) that|I doubt(?: that)?", // It is unlikely that
                    "\\b" + anyOf(MAYBE, OR) + ",?") // Maybe
            + " (?:the |my )(?:final |correct |right )?\\z");

    static final Pattern MODIFIER_BEFORE = beforeValue(anyOf(
            "(?<!\\p{L})" + anyOf(BOUND, OPERATION, MIGHT_BE, OR, "times|divisible by|to the"), // more than, twice
            anyOf(OPERATION, "third|quarter|square|cube|log|logarithm|sine|cosine") + " of", // the square root of
            "(?:multiples?|powers|factors|divisors?|reciprocal|inverse|opposite) of", // all multiples of
            // "She needs at least 12" answers a question about a minimum, so this counts only as the whole claim.
            "(?:^|\\b(?:is|be) )(?:at least|at most|over|under|up to)",
            "[大小多少]于|超过|至[少多]|不到|[负負]|根号|マイナス|больше|меньше|более|менее",
            "(?:más|menos|plus|moins) de|(?:mehr|weniger) als"));

    static final Pattern MODIFIER_AFTER = compile(UNIT + ",? "
            + anyOf(
                    "(?:and|to|over|times) " + anyOf(NUMBER_WORD, BOUND, "up|a half|[a-z]"), // and a half, times x
                    "to the (?:power|\\p{L}{3,6}th)", // to the fourth
                    "at (?:least|most)|(?:less|more) than [a-z]") // at most
            + "\\b(?! \\p{L}{2})");

    static final Pattern HEDGE_BEFORE = beforeValue(anyOf(
            "(?:\\d|(?-i:\\b[A-J]))(?:[$})]|\\\\\\)){0,3}" + OPENERS + anyOf(OR, UNSPACED_OR) // 3 or
                    + "(?: " + MAYBE + ")?" + OPENERS + "(?:[a-z] ?= ?)?", // …maybe x =
            "answer(?: is|:) (?:at least|at most|(?:greater|more|less|fewer) than)")); // the answer is at least

    private static final String OFFERING =
            anyOf(OR, MAYBE, "(?:it )?" + MIGHT_BE, "another possibility is|alternative answer:");

    /** Matches "cm, or maybe 4". The rival runs to the end of its sentence. */
    static final Pattern ALTERNATIVE_AFTER = compile(UNIT + CLOSERS
            + "(?:(?:but |and )?(?:" + OFFERING + "(?!\\p{L}),? ?|" + UNSPACED_OR + ")){1,3}+"
            + "(?:it['’]s |it is |is it )?}? ?"
            + "(?=" + VALUE + ")(?<rival>(?:[^\\n.;?!()]|\\.\\d|\\([^\\n()]{0,30}\\))++)");

    /** Matches " and 4" at the end of a line. */
    static final Pattern LISTED_AFTER =
            compile("(?:\\$|\\\\\\))?(?:,| and) (?<item>-?\\d{1,20}|(?-i:[A-H]))\\.?(?=\\s*\\z|\\R)");

    static final Pattern ALTERNATIVE_BETWEEN = compile(anyOf(
            "^\\W*(?:\\p{L}+\\W+)?" + anyOf(OR, MAYBE, "vs") + "\\b", // apples, or it is
            "\\b" + OFFERING + "\\W*\\z", // but it might also be
            "^\\W*to\\W*\\z",
            UNSPACED_OR));

    static final Pattern OFFER = compile("(?:\\b" + OFFERING + " |" + UNSPACED_OR + ")(?=" + VALUE + ")");

    static final Pattern RETRACTION_AFTER = compile(UNIT + CLOSERS
            + "(?:(?:wait|hm+|oops|sorry|oh|but|actually|however)[\\s,.!—-]{1,4}){0,3}+"
            + anyOf(
                    "no[,.!—]|no wait|correction\\b|scratch that|let me (?:reconsider|correct)|不对|[가이] ?아[니닙]",
                    "(?:is|was|(?:that|this|which)(?: is| was|['’]s)) " // that is wrong
                            + anyOf(
                                    "wrong|incorrect|impossible|unlikely|ruled out|too (?:high|low|big|small)",
                                    "a mistake|not (?:right|correct|the answer)"),
                    "does not work|cannot be right",
                    "I (?:made (?:a mistake|an error)|was wrong|mis(?:counted|calculated|read)|meant?\\b)",
                    "(?<=(?:actually|wait|sorry|oops|but),? )" // Actually, it is 43
                            + "(?:it['’]s|it is|(?:it|that) should be|make that|the \\w{4,7} \\w{5,6} is) " + VALUE,
                    "(?-i:\\(?(?:[A-H]|[\\d.]{1,20})\\)?) is also (?:correct|right|possible|acceptable)",
                    "(?<=actually,? )(?-i:[A-H]) is correct"));

    private Phrases() {}

    private static String anyOf(String... alternatives) {
        return "(?:" + String.join("|", alternatives) + ")";
    }

    private static Pattern beforeValue(String phrase) {
        return compile(phrase + OPENERS + "\\z");
    }

    /** Matches whole words of languages that have spaces, and any occurrence in those that do not. */
    private static Pattern words(String spaced, String unspaced) {
        return compile("(?<![\\p{L}\\\\])" + spaced + "(?!\\p{L})|" + unspaced);
    }

    private static Pattern compile(String source) {
        return Pattern.compile(source, Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);
    }
}
