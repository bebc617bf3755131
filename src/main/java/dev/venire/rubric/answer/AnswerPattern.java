package dev.venire.rubric.answer;

import com.google.re2j.Matcher;
import java.util.Objects;
import java.util.stream.IntStream;

/** A contract's {@code answer_pattern}. The answer is its last match, or the first group of that which matched. */
record AnswerPattern(CompiledPattern pattern) {
    FinalAnswer lastMatch(String output) {
        int start = -1;
        Matcher match = pattern.matcher(output);
        while (match.find()) {
            // A pattern such as (.*) also matches the nothing after its real match.
            if (match.end() > match.start()) {
                start = match.start();
            }
        }
        if (start < 0 || !match.find(start)) {
            return FinalAnswer.missing("nothing in the output matches answer_pattern");
        }
        // Groups are read once, because RE2/J runs the match again to find them.
        String answer = IntStream.rangeClosed(1, match.groupCount())
                .mapToObj(match::group)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(match.group());
        return FinalAnswer.marked(answer.strip());
    }
}
