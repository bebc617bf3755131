package dev.venire.grading.reply;

import dev.venire.v1.Vote;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a reply that gives its answer first, alone on a line such as {@code VERDICT: MET}, and its reasons after. */
final class OpeningLine {
    private static final Pattern LINE = Pattern.compile(
            "\\s*+(?:(?:```|~~~)\\w*+\\s++)?[ \\t#*_`-]*+(?:final )?(?<statement>"
                    + "(?:(?<label>verdict|grade|option|winner)[*_` ]*+[:：][*_`\\s]*+)?(?<value>[^\\r\\n:]{1,40}+))[\\r\\n]",
            Pattern.CASE_INSENSITIVE);

    /** An answer that comes before the reasoning is often taken back without being named again. */
    private static final Pattern SECOND_THOUGHTS = Pattern.compile(
            "(?im)(?:^|[.!?] )[ \\t*_]{0,8}(?:(?:but |no, |hmm, )?wait[,.!:…]|actually,|then again|correction:)"
                    + "|\\b(?:on (?:reflection|second thoughts?)|scratch that|I was wrong|I take (?:that|it) back)\\b");

    private static final Pattern SAYS_UNMET = Pattern.compile(
            "(?i)(?:\\b(?:not|never|fails? to)|n['’]t) (?:\\w++ )?(?:meet|satisfy|fulfill?) (?:the|this) (?:criterion|requirement)"
                    + "|\\b(?:criterion|requirement) (?:(?:is not|isn['’]t) (?:\\w++ )?(?:met|satisfied|fulfilled)|fails)\\b");

    private static final Pattern SAYS_MET =
            Pattern.compile("(?i)\\b(?=(?:meets|satisfies|fulfill?s|does meet) (?:the|this) (?:criterion|requirement))"
                    + "(?<!\\b(?:no|not|none|nothing|neither|never) [^.\\n]{0,60})"
                    + "|\\b(?:criterion|requirement) is (?:fully |indeed |therefore )?(?:met|satisfied|fulfilled)\\b");

    private OpeningLine() {}

    /** The answer on the first line of this part of the reply, if it is one of those offered. */
    static Optional<VerdictCandidate> find(String reply, int from, int to, ReplyFormat format) {
        Matcher line = LINE.matcher(reply).region(from, Math.max(from, to));
        if (!line.lookingAt()) {
            return Optional.empty();
        }
        String label = line.start("label") < 0 ? "" : line.group("label");
        boolean meansVerdict = label.isEmpty() || label.equalsIgnoreCase("grade");
        boolean labelFits = format.answerKey().equalsIgnoreCase(meansVerdict ? "verdict" : label);
        return Optional.of(new VerdictCandidate(
                        line.start("statement"),
                        line.end("statement"),
                        label,
                        List.of(line.group("value")),
                        null,
                        Vote.getDefaultInstance()))
                .filter(candidate -> labelFits && candidate.toVote(format).isPresent());
    }

    /** Whether the prose after an opening answer goes back on it. */
    static boolean isTakenBack(Vote answer, String prose) {
        return SECOND_THOUGHTS.matcher(prose).find()
                || (answer.getVerdict() == Vote.Verdict.MET
                        && SAYS_UNMET.matcher(prose).find())
                || (answer.getVerdict() == Vote.Verdict.UNMET
                        && SAYS_MET.matcher(prose).find());
    }
}
