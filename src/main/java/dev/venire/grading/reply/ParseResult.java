package dev.venire.grading.reply;

import dev.venire.v1.Vote;

/** The result of parsing a judge's reply. */
public sealed interface ParseResult {
    /** The reply holds the judge's own final answer. The vote includes its reason. */
    record Parsed(Vote vote) implements ParseResult {}

    /** No answer can be taken from the reply without guessing. */
    record Unreadable(String problem) implements ParseResult {}
}
