package dev.venire.rubric.checks;

import dev.venire.rubric.answer.AnswerNormalizer;
import dev.venire.rubric.answer.FinalAnswer;
import dev.venire.rubric.answer.WholeTokenMatcher;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.ExactMatch;
import java.util.function.Predicate;

/** Compares a submission's final answer with a reference. */
final class ExactMatchCheck implements Check {
    private final ExactMatch settings;
    private final String reference;
    private final Predicate<String> matches;

    ExactMatchCheck(ExactMatch settings) {
        this.settings = settings;
        String normal = AnswerNormalizer.of(settings.getReference());
        reference = settings.getCaseSensitive() ? normal : AnswerNormalizer.foldCase(normal);
        matches = switch (settings.getMode()) {
            case MODE_UNSPECIFIED, EQUAL -> reference::equals;
            case WORD -> answer -> WholeTokenMatcher.occurs(reference, answer);
            case SUBSTRING -> answer -> answer.contains(reference);
            case UNRECOGNIZED -> throw new InvalidInputException("mode", "must be EQUAL, WORD or SUBSTRING");
        };
    }

    /** A reference answer may be a worked solution, so its own final answer is taken. */
    @Override
    public Check given(String referenceAnswer) {
        ExactMatchCheck ready = !reference.isEmpty()
                ? this
                : new ExactMatchCheck(settings.toBuilder()
                        .setReference(FinalAnswer.of(referenceAnswer))
                        .build());
        if (ready.reference.isEmpty()) {
            throw new InvalidInputException("reference", "is required, unless there is a reference_answer");
        }
        return ready;
    }

    @Override
    public Finding apply(CheckedText text) {
        return new Finding(
                text.answerForms(settings.getCaseSensitive()).stream().anyMatch(matches), text.answer());
    }
}
