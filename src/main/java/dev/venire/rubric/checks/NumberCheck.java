package dev.venire.rubric.checks;

import static java.util.Objects.requireNonNull;

import dev.venire.rubric.math.MathAnswer;
import dev.venire.rubric.math.Tolerance;
import dev.venire.rubric.math.syntax.UnreadableException;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.NumberMatch;
import org.jspecify.annotations.Nullable;

/**
 * The {@code number} check: it compares the number that the final answer gives with a reference, within a tolerance. It
 * reads numbers as {@link MathCheck} does, but wants the arithmetic done, so that repeating the question earns nothing.
 */
record NumberCheck(@Nullable MathAnswer reference, Tolerance tolerance) implements Check {
    private static final String REQUIRED = "is required, unless the reference_answer holds exactly one number";

    static NumberCheck of(NumberMatch settings) {
        requireUsable("reference", Math.abs(settings.getReference()));
        requireUsable("tolerance", settings.getTolerance());
        requireUsable("relative_tolerance", settings.getRelativeTolerance());
        return new NumberCheck(
                settings.hasReference() ? MathAnswer.of(settings.getReference()) : null,
                new Tolerance(settings.getTolerance(), settings.getRelativeTolerance()));
    }

    @Override
    public Check withReferenceAnswer(String referenceAnswer) {
        if (reference != null) {
            return this;
        } else if (referenceAnswer.isBlank()) {
            throw new InvalidInputException("reference", REQUIRED);
        }
        String problem = REQUIRED + "; " + InvalidInputException.quote(referenceAnswer);
        try {
            MathAnswer number = MathAnswer.ofNumberReference(referenceAnswer)
                    .orElseThrow(() ->
                            new InvalidInputException("reference", problem + " is not one, so use the math check"));
            return new NumberCheck(number, tolerance);
        } catch (UnreadableException e) {
            throw new InvalidInputException("reference", problem + " cannot be read: " + e.getMessage());
        }
    }

    @Override
    public Finding apply(CheckedText text) {
        String written = text.answer().text();
        return text.testValue(answer -> answer.withoutCalculations()
                .map(result -> new Finding(result.isEqualTo(requireNonNull(reference), tolerance), written))
                .orElseGet(() -> Finding.unmet(written, "the answer is a calculation, and not its result")));
    }

    private static void requireUsable(String field, double value) {
        if (value < 0 || !Double.isFinite(value)) {
            throw new InvalidInputException(
                    field, "must be a finite number" + (value < 0 ? " that is not negative" : ""));
        }
    }
}
