package dev.venire.rubric.checks;

import dev.venire.rubric.answer.AnswerFinder;
import dev.venire.rubric.answer.AnswerNormalizer;
import dev.venire.rubric.answer.WholeTokenMatcher;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.ExactMatch;
import java.util.function.BiPredicate;

/** The {@code exact_match} check: it compares the final answer with a reference, after normalising both. */
final class ExactMatchCheck implements Check {
    private final ExactMatch settings;
    private final String reference;
    private final BiPredicate<String, CheckedText> matches;

    ExactMatchCheck(ExactMatch settings) {
        this.settings = settings;
        String normalized = AnswerNormalizer.normalize(settings.getReference());
        reference = settings.getCaseSensitive() ? normalized : AnswerNormalizer.foldCase(normalized);
        matches = switch (settings.getMode()) {
            case MODE_UNSPECIFIED, EQUAL -> (answer, text) -> answer.equals(reference);
            case WORD ->
                (answer, text) -> WholeTokenMatcher.occurs(
                        reference, answer, text.answerForms(true).get(0));
            case SUBSTRING -> (answer, text) -> answer.contains(reference);
            case UNRECOGNIZED -> throw new InvalidInputException("mode", "must be EQUAL, WORD or SUBSTRING");
        };
    }

    /** A reference answer may be a worked solution, so only its final answer is used as the reference. */
    @Override
    public Check withReferenceAnswer(String referenceAnswer) {
        ExactMatchCheck check = !reference.isEmpty()
                ? this
                : new ExactMatchCheck(settings.toBuilder()
                        .setReference(AnswerFinder.DEFAULT.find(referenceAnswer).line())
                        .build());
        if (check.reference.isEmpty()) {
            throw new InvalidInputException("reference", "is required, unless there is a reference_answer");
        }
        return check;
    }

    @Override
    public Finding apply(CheckedText text) {
        Finding finding = new Finding(
                text.answerForms(settings.getCaseSensitive()).stream().anyMatch(answer -> matches.test(answer, text)),
                text.answer().text());
        // SUBSTRING asks only whether the reference is there, whatever is said of it.
        return settings.getMode() == ExactMatch.Mode.SUBSTRING && finding.met()
                ? finding
                : text.testAnswer(answer -> finding);
    }
}
