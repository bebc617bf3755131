package dev.venire.grading.reply;

import dev.venire.v1.Vote;
import java.util.Set;

/** The result of parsing a judge's reply. */
public sealed interface ParseResult {
    /** The reply holds the judge's own final answer. The vote includes its reason. */
    record Parsed(Vote vote) implements ParseResult {}

    /**
     * No answer can be taken from the reply without guessing.
     *
     * @param possibleAnswers if the submission holds a verdict, the answers in the reply that may be the judge's final
     *     one. The submission may have made the reply unreadable to get another, so no other answer may replace them.
     */
    record Unreadable(String problem, Set<Vote> possibleAnswers) implements ParseResult {
        Unreadable(String problem) {
            this(problem, Set.of());
        }
    }
}
