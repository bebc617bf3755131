package dev.venire.rubric.answer;

import dev.venire.v1.Contract;

/** Finds the final answer in an output. */
public final class AnswerFinder {
    public static final AnswerFinder DEFAULT = new AnswerFinder();

    private AnswerFinder() {}

    public static AnswerFinder of(Contract contract) {
        return DEFAULT;
    }

    public String find(String output) {
        return FinalAnswer.of(output);
    }
}
