package dev.venire.rubric.answer;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.venire.support.input.InvalidInputException;

/** Compiles the patterns that users write. RE2 runs in linear time, so no submission can make it backtrack. */
public final class Re2 {
    private static final int MAX_PATTERN_LENGTH = 1_000;
    /** RE2/J expands counted repetitions when it compiles a pattern, so nested ones could fill the heap. */
    private static final long MAX_REPETITIONS = 10_000;

    private static final Pattern REPETITION = Pattern.compile("(\\))?\\{(?:\\d+,)?(\\d{1,4}),?\\}");

    private Re2() {}

    /** Compiles a pattern, or throws an {@link InvalidInputException} that names the field. */
    public static Pattern compile(String field, String source) {
        if (source.isEmpty() || source.length() > MAX_PATTERN_LENGTH) {
            throw new InvalidInputException(field, "needs from 1 to " + MAX_PATTERN_LENGTH + " characters");
        }
        if (maxCopies(source) > MAX_REPETITIONS) {
            throw new InvalidInputException(field, "its counted repetitions multiply to more than " + MAX_REPETITIONS);
        }
        try {
            return Pattern.compile(source);
        } catch (PatternSyntaxException e) {
            throw new InvalidInputException(
                    field,
                    "is not RE2 syntax: " + e.getDescription() + " at " + InvalidInputException.quote(e.getPattern()));
        }
    }

    /** An upper bound on the copies that expansion makes. It assumes that all the repeated groups are nested. */
    private static double maxCopies(String source) {
        double groupCopies = 1;
        double atomCopies = 1;
        for (Matcher repetition = REPETITION.matcher(source); repetition.find(); ) {
            int count = Math.max(1, Integer.parseInt(repetition.group(2)));
            if (repetition.group(1) != null) {
                groupCopies *= count;
            } else {
                atomCopies = Math.max(atomCopies, count);
            }
        }
        return groupCopies * atomCopies;
    }
}
