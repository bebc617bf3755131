package dev.venire.grading.reply;

import dev.venire.v1.Vote;

/** What a judge's reply says. */
public sealed interface ParseResult {
    /** The judge's own, final answer, with its reason. */
    record Clear(Vote vote) implements ParseResult {}

    /** There is no answer that could be taken without guessing. */
    record Unclear(String problem) implements ParseResult {}
}
