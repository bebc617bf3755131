package dev.venire.rubric.checks;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.RegexMatch;

/** The {@code regex} check. It uses RE2, which runs in linear time, so no submission can make it backtrack. */
final class RegexCheck implements Check {
    private static final int MAX_PATTERN_LENGTH = 1_000;
    /** RE2/J expands counted repetitions when it compiles a pattern, so nested ones could fill the heap. */
    private static final long MAX_REPETITIONS = 10_000;

    private static final Pattern REPETITION = Pattern.compile("(\\))?\\{(?:\\d+,)?(\\d{1,4}),?\\}");

    private final Pattern pattern;
    private final boolean fullMatch;

    RegexCheck(RegexMatch settings) {
        String source = settings.getPattern();
        if (source.isEmpty() || source.length() > MAX_PATTERN_LENGTH) {
            throw new InvalidInputException("pattern", "needs from 1 to " + MAX_PATTERN_LENGTH + " characters");
        }
        if (maxCopies(source) > MAX_REPETITIONS) {
            throw new InvalidInputException(
                    "pattern", "its counted repetitions multiply to more than " + MAX_REPETITIONS);
        }
        try {
            pattern = Pattern.compile(source);
        } catch (PatternSyntaxException e) {
            throw new InvalidInputException(
                    "pattern",
                    "is not RE2 syntax: " + e.getDescription() + " at " + InvalidInputException.quote(e.getPattern()));
        }
        fullMatch = settings.getFullMatch();
    }

    @Override
    public Finding apply(CheckedText text) {
        Matcher matcher = pattern.matcher(text.output().strip());
        boolean met = fullMatch ? matcher.matches() : matcher.find();
        return new Finding(met, met ? matcher.group() : null);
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
