package dev.venire.rubric.checks;

import dev.venire.rubric.answer.AnswerNormalizer;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Contains;
import java.text.Normalizer;

/** The {@code contains} check: it is met if a text occurs anywhere in the output. */
record ContainsCheck(Contains settings) implements Check {
    @Override
    public Check withReferenceAnswer(String referenceAnswer) {
        if (settings.getText().isEmpty() && referenceAnswer.isBlank()) {
            throw new InvalidInputException("text", "is required, unless there is a reference_answer");
        }
        return settings.getText().isEmpty()
                ? new ContainsCheck(
                        settings.toBuilder().setText(referenceAnswer.strip()).build())
                : this;
    }

    @Override
    public Finding apply(CheckedText text) {
        return new Finding(
                text.searchedFor(settings.getText())
                        .output(settings.getCaseSensitive())
                        .contains(normalize(settings.getText())),
                null);
    }

    private String normalize(String text) {
        String composed = Normalizer.normalize(text, Normalizer.Form.NFC);
        return settings.getCaseSensitive() ? composed : AnswerNormalizer.foldCase(composed);
    }
}
