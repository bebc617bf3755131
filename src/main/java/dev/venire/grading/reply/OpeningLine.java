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
}
