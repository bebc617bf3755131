package dev.venire.rubric.answer;

import org.jspecify.annotations.Nullable;

/**
 * The final answer of an output, as it was written.
 *
 * @param text the answer, without the sentences that follow it on its line
 * @param line the answer with those sentences, since a full stop may be part of a name
 * @param marked whether a marker pointed to it; otherwise it is the last line, and may be any kind of prose
 * @param objection why it cannot pass whatever it says, such as that the author took it back; null if it can
 */
public record FinalAnswer(
        String text, String line, boolean marked, @Nullable String objection) {
    static FinalAnswer marked(String text) {
        return new FinalAnswer(text, text, true, null);
    }

    static FinalAnswer unmarked(String line) {
        return new FinalAnswer(line, line, false, null);
    }

    static FinalAnswer missing(String reason) {
        return new FinalAnswer("", "", false, reason);
    }

    FinalAnswer withObjection(String reason) {
        return new FinalAnswer(text, line, marked, reason);
    }
}
