package dev.venire.rubric.answer;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.memory.HeapShares;
import java.util.ArrayDeque;
import java.util.Deque;

/** Compiles the patterns that users write. RE2 runs in linear time, so no submission can make it backtrack. */
public final class Re2 {
    private static final int MAX_PATTERN_LENGTH = 1_000;
    /** RE2/J expands counted repetitions when it compiles a pattern, so nested ones could fill the heap. */
    private static final long MAX_REPETITIONS = 10_000;

    private static final Pattern REPETITION = Pattern.compile("(\\))?\\{(?:\\d+,)?(\\d{1,4}),?\\}");

    /** Matches one repetition, escape, character class or other character. */
    private static final Pattern TOKEN =
            Pattern.compile("(?s)\\{(?:\\d+,)?(\\d{1,4}),?\\}|\\\\.|\\[(?:\\\\.|[^\\]\\\\])*\\]|.");

    private static final int BYTES_PER_INSTRUCTION = 100;

    private Re2() {}

    /** Compiles a pattern, or throws an {@link InvalidInputException} that names the field. */
    public static CompiledPattern compile(String field, String source) {
        if (source.isEmpty() || source.length() > MAX_PATTERN_LENGTH) {
            throw new InvalidInputException(field, "needs from 1 to " + MAX_PATTERN_LENGTH + " characters");
        }
        if (maxCopies(source) > MAX_REPETITIONS) {
            throw new InvalidInputException(field, "its counted repetitions multiply to more than " + MAX_REPETITIONS);
        }
        if (expandedLength(source) * BYTES_PER_INSTRUCTION > (double) HeapShares.onePattern()) {
            throw new InvalidInputException(
                    field, "is too large for this server's heap once its counted repetitions are written out");
        }
        try {
            return new CompiledPattern(Pattern.compile(source));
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

    /** About how many atoms the pattern has with its repetitions written out. Each becomes an instruction. */
    private static double expandedLength(String source) {
        if (source.indexOf('{') < 0) {
            return source.length();
        }
        Deque<Double> enclosing = new ArrayDeque<>();
        double length = 0;
        double last = 0;
        for (Matcher token = TOKEN.matcher(source); token.find(); ) {
            if (token.group(1) != null) {
                length += last * (Math.max(1, Integer.parseInt(token.group(1))) - 1);
            } else if (token.group().equals("(")) {
                enclosing.push(length);
                length = 0;
            } else if (token.group().equals(")") && !enclosing.isEmpty()) {
                last = length;
                length += enclosing.pop();
            } else {
                last = 1;
                length++;
            }
        }
        return length;
    }
}
