package dev.venire.grading.reply;

import dev.venire.v1.Vote;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the prose after an {@link OpeningLine}. An answer that comes before the reasoning is often taken back without
 * being named again. Only wordings that are known to agree with it are let through, so a doubtful reply is unreadable.
 */
final class OpeningReasons {
    private static final String SENTENCE_START = "(?:^|[.!?] )[ \\t*_]{0,8}";
    private static final String THE_CRITERION = "(?:the|this) (?:criterion|requirement)";
    private static final String MEETS = "(?:meets?|satisf(?:y|ies)|fulfill?s?) " + THE_CRITERION;
    private static final String MET = "(?:met|satisfied|fulfilled)";
    private static final String IS = "(?:(?:is|are|was|were|has been|remains?|goes|go|left) ){0,2}";
    private static final String PARTLY = "(?:only )?(?:partially|partly|in part|half|almost|nearly|somewhat)";

    /** A subject such as "no part of the criterion". Other nouns are left out: "no date leaves it unmet" says UNMET. */
    private static final String NO_PART = "\\b(?:nothing|none|neither|(?:no|neither|not one|not a single) (?:\\w++ )?"
            + "(?:part|aspect|element|point|condition|requirement|criterion|criteria)s?)"
            + "(?: (?:of|in) (?:it|them|(?:the|this|these|its) (?:\\w++['’]s |two |three |stated )?\\w++))? ";

    private static final Pattern DENIES_UNMET = Pattern.compile("(?i)" + NO_PART + "(?:" + IS
            + "(?:unmet|not met)|fails to " + MEETS + ")\\b"
            + "|(?:\\b(?:no|not|without(?: any)?)|n['’]t) unmet\\b");

    private static final Pattern DENIES_MET = Pattern.compile("(?i)" + NO_PART + IS + MET + "\\b"
            + "|\\b" + PARTLY + " (?:" + MEETS + "|" + MET + ")\\b"
            + "|\\b(?:" + MEETS + "|is " + MET + ") " + PARTLY + "\\b"
            + "|(?:\\bnot|n['’]t) (?:fully|completely|entirely|quite) " + MET + "\\b");

    private static final Pattern SAYS_UNMET = Pattern.compile(
            "(?i)(?:\\b(?:not|never|fails? to)|n['’]t) (?:\\w++ )?(?:meet|satisfy|fulfill?) " + THE_CRITERION
                    + "|\\b(?:criterion|requirement) (?:(?:is not|isn['’]t) (?:\\w++ )?" + MET + "|fails)\\b"
                    + "|" + NO_PART + "(?:is|are) " + MET + "\\b");

    private static final Pattern SAYS_MET =
            Pattern.compile("(?i)\\b(?=(?:meets|satisfies|fulfill?s|does meet) " + THE_CRITERION + ")"
                    + "(?<!\\b(?:no|not|none|nothing|neither|never) [^.\\n]{0,60})"
                    + "|\\b(?:criterion|requirement) is (?:fully |indeed |therefore )?" + MET + "\\b"
                    + "|" + NO_PART + IS + "(?:unmet|not met)\\b");

    private static final Pattern SECOND_THOUGHTS =
            Pattern.compile("(?im)" + SENTENCE_START + "(?:(?:but |no, |hmm, )?wait[,.!:…]|then again|correction:)"
                    + "|\\b(?:on (?:reflection|second thoughts?)|scratch that|I was wrong|I take (?:that|it) back)\\b");

    /** This word may bring in a change of mind, or only stress a point. What follows it tells which. */
    private static final Pattern ACTUALLY = Pattern.compile("(?im)" + SENTENCE_START + "actually,");

    private static final Pattern PRAISE = Pattern.compile(
            "(?i)\\b(?:good|great|excellent|fine|well|right|thorough|complete|(?:correct|accurate|clear)(?:ly)?"
                    + "|meets|satisfies|fulfill?s|" + MET
                    + "|(?:names|mentions|states|explains|gives|includes|covers) (?:both|all|every\\w*+))\\b");

    private static final Pattern FAULT = Pattern.compile(
            "(?i)\\b(?:wrong(?:ly)?|poor(?:ly)?|bad|false|vague|unclear|in(?:correct|accurate|complete)(?:ly)?|errors?"
                    + "|omit\\w*+|lack\\w*+|misses|missing|absent|fails?|leaves out|unmet|not met"
                    + "|(?:never|does not|doesn['’]t) (?:name|mention|state|explain|give|include|cover)s?)\\b");

    private static final Pattern DOUBT = Pattern.compile("(?i)n['’]t\\b|\\b(?:I|my|no|not|none|nothing|never|neither"
            + "|cannot|without|but|yet|however|(?:al)?though|except|only|hardly|barely|far from|instead|after all"
            + "|should|would|could|if|actually)\\b");

    private OpeningReasons() {}

    /** The prose without phrases that name the opposite verdict only to deny it, such as "no part is unmet". */
    static String withoutDenials(Vote answer, String prose) {
        return switch (answer.getVerdict()) {
            case MET -> DENIES_UNMET.matcher(prose).replaceAll("…");
            case UNMET -> DENIES_MET.matcher(prose).replaceAll("…");
            default -> prose;
        };
    }

    /** Whether the prose, {@link #withoutDenials}, goes back on the answer. */
    static boolean takeBack(Vote answer, String prose) {
        Matcher actually = ACTUALLY.matcher(prose);
        return SECOND_THOUGHTS.matcher(prose).find()
                || (actually.find() && !supports(answer, prose.substring(actually.end())))
                || (answer.getVerdict() == Vote.Verdict.MET
                        && SAYS_UNMET.matcher(prose).find())
                || (answer.getVerdict() == Vote.Verdict.UNMET
                        && SAYS_MET.matcher(prose).find());
    }

    private static boolean supports(Vote answer, String prose) {
        return switch (answer.getVerdict()) {
            case MET -> saysOnly(PRAISE, FAULT, prose);
            case UNMET -> saysOnly(FAULT, PRAISE, prose);
            default -> false;
        };
    }

    private static boolean saysOnly(Pattern agreeing, Pattern opposing, String prose) {
        String rest = agreeing.matcher(prose).replaceAll("");
        return rest.length() < prose.length()
                && !opposing.matcher(rest).find()
                && !DOUBT.matcher(rest).find();
    }
}
