package dev.venire.rubric.checks;

import dev.venire.rubric.answer.AnswerFinder;
import dev.venire.rubric.answer.ChoiceLetters;
import dev.venire.rubric.answer.MarkdownEmphasis;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.ChoiceMatch;
import java.util.Set;

/** The {@code choice} check: it is met if the final answer picks all the right letters, and no others. */
record ChoiceCheck(Set<String> letters) implements Check {
    static ChoiceCheck of(ChoiceMatch settings) {
        return new ChoiceCheck(settings.getReference().isBlank() ? Set.of() : read(settings.getReference(), "is"));
    }

    @Override
    public Check withReferenceAnswer(String referenceAnswer) {
        if (letters.isEmpty() && referenceAnswer.isBlank()) {
            throw new InvalidInputException("reference", "is required, unless there is a reference_answer");
        }
        return letters.isEmpty() ? new ChoiceCheck(read(referenceAnswer, "is the reference_answer")) : this;
    }

    @Override
    public Finding apply(CheckedText text) {
        return text.testAnswer(answer -> {
            Set<String> picked = ChoiceLetters.of(MarkdownEmphasis.remove(answer.text()));
            return picked.isEmpty()
                    ? Finding.unmet(answer.text(), "the answer commits to no letter")
                    : new Finding(picked.equals(letters), answer.text());
        });
    }

    private static Set<String> read(String reference, String subject) {
        Set<String> letters =
                ChoiceLetters.ofReference(AnswerFinder.DEFAULT.find(reference).text());
        if (letters.isEmpty()) {
            throw new InvalidInputException(
                    "reference",
                    subject + " " + InvalidInputException.quote(reference)
                            + ", which is not a letter, nor a set of them such as A,C");
        }
        return letters;
    }
}
