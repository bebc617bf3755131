package dev.venire.grading.reply;

import dev.venire.rubric.evidence.Diff;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.v1.Vote;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Checks what a vote cites against what its judge was shown. */
public final class CitationChecker {
    private static final Pattern CITATION = Pattern.compile(
            "(?<![^\\s`\"'(\\[,])(?<path>[^\\s:`\"'()\\[\\],]{1,300}+):L?(?<from>\\d{1,9}+)(?:[-–]L?(?<to>\\d{1,9}+))?");

    /** Anything else before a colon is a word, as in {@code exit_code:0}. */
    private static final Pattern FILE_NAME = Pattern.compile(".*\\.[A-Za-z]\\w{0,9}|.*/.*");

    /** A wider range points at nothing, so only its first lines count. */
    private static final int MAX_RANGE = 100;

    private CitationChecker() {}

    /** A vote that cites no line has invented none: what is missing from a diff cannot be cited. */
    public static boolean allInvented(Vote vote, ParsedSubmission shown) {
        Optional<Diff> diff = shown.evidence()
                .diff()
                .filter(unused -> shown.turns().stream()
                        .anyMatch(turn -> Set.of("diff", "test changes").contains(turn.role())));
        List<Boolean> real = new ArrayList<>();
        for (String evidence : vote.getEvidenceList()) {
            for (Matcher cited = CITATION.matcher(evidence); diff.isPresent() && cited.find(); ) {
                int from = Integer.parseInt(cited.group("from"));
                int to = cited.group("to") == null
                        ? from
                        : Math.min(from + MAX_RANGE, Integer.parseInt(cited.group("to")));
                String whole = cited.group();
                if (diff.get().shows(cited.group("path"), from, to)) {
                    return false;
                } else if (FILE_NAME.matcher(cited.group("path")).matches()) {
                    // A line of a stack trace in a test's output is no invention either.
                    real.add(shown.turns().stream()
                            .anyMatch(turn -> turn.output().contains(whole)));
                }
            }
        }
        return !real.isEmpty() && !real.contains(true);
    }
}
