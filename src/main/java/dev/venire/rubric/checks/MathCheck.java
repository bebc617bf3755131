package dev.venire.rubric.checks;

import static java.util.Objects.requireNonNull;

import dev.venire.rubric.math.MathAnswer;
import dev.venire.rubric.math.Tolerance;
import dev.venire.rubric.math.syntax.UnreadableException;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.MathMatch;
import org.jspecify.annotations.Nullable;

/** The {@code math} check: it compares the value of the final answer with that of a reference. */
record MathCheck(@Nullable MathAnswer reference) implements Check {
    static MathCheck of(MathMatch settings) {
        return new MathCheck(settings.getReference().isBlank() ? null : read(settings.getReference(), "is"));
    }

    @Override
    public Check withReferenceAnswer(String referenceAnswer) {
        if (reference == null && referenceAnswer.isBlank()) {
            throw new InvalidInputException("reference", "is required, unless there is a reference_answer");
        }
        return reference != null ? this : new MathCheck(read(referenceAnswer, "is the reference_answer"));
    }

    @Override
    public Finding apply(CheckedText text) {
        return text.testValue(answer -> new Finding(
                answer.isEqualTo(requireNonNull(reference), Tolerance.NONE),
                text.answer().text()));
    }

    private static MathAnswer read(String reference, String subject) {
        try {
            return MathAnswer.ofReference(reference);
        } catch (UnreadableException e) {
            throw new InvalidInputException(
                    "reference",
                    subject + " " + InvalidInputException.quote(reference) + ", which cannot be read as mathematics: "
                            + e.getMessage());
        }
    }
}
