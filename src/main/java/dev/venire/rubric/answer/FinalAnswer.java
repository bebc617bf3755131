package dev.venire.rubric.answer;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Extracts the final answer from a text. That is what follows its last "Answer:" label or, without one, the content of
 * its last LaTeX box or, without one, its last line.
 */
public final class FinalAnswer {
    private static final String BOX = "\\boxed{";

    /** Matches "Answer:" or "Final answer:" at the start of a line or sentence, with any Markdown emphasis. */
    private static final Pattern LABEL = Pattern.compile(
            "(?:^[\\h#>+\\p{So}\\p{Cf}\\uFE0F-]{0,12}+(?:\\*\\h++)?|(?<=[.!?])\\h++)"
                    + "(?<marks>[*_`]{0,3}(?:final[*_`\\h]{1,8})?answer[*_`]{0,3})\\h?[:：]",
            Pattern.CASE_INSENSITIVE | Pattern.MULTILINE);

    private static final Pattern FENCE = Pattern.compile("```\\w*|\\$\\$|\\\\\\[|\\\\]");

    private FinalAnswer() {}

    public static String of(String text) {
        return afterLastLabel(text)
                .or(() -> lastBox(text))
                .or(() -> contentLines(text).reduce((earlier, later) -> later))
                .orElse("");
    }

    /** Returns the index of the brace that closes the one just before {@code from}, or -1 if there is none. */
    static int closingBrace(String text, int from, int limit) {
        int depth = 1;
        for (int i = from; i < limit; i++) {
            char c = text.charAt(i);
            if (c == '\\') {
                i++;
            } else if (c == '{') {
                depth++;
            } else if (c == '}' && --depth == 0) {
                return i;
            }
        }
        return -1;
    }

    /** Returns the text after the last label. If the label stands alone, like a heading, that is the next line. */
    private static Optional<String> afterLastLabel(String text) {
        int end = -1;
        String unclosed = "";
        for (Matcher label = LABEL.matcher(text); label.find(); ) {
            end = label.end();
            unclosed = unclosedMarks(label.group("marks"));
        }
        if (end < 0) {
            return Optional.empty();
        }
        String rest = text.substring(end);
        boolean closesAtOnce = rest.startsWith(unclosed);
        String answer = contentLines(closesAtOnce ? rest.substring(unclosed.length()) : rest)
                .findFirst()
                .orElse("");
        if (unclosed.isEmpty()) {
            String line = text.substring(text.lastIndexOf('\n', end - 1) + 1, end)
                    .strip()
                    .replaceFirst("^\\* ", "");
            return Optional.of(
                    line.startsWith("*") || line.startsWith("_")
                            ? withoutClosingMarks(unclosedMarks(line), answer)
                            : answer);
        }
        int close = closesAtOnce ? -1 : answer.lastIndexOf(unclosed);
        return Optional.of(
                close < 0 ? answer : answer.substring(0, close) + answer.substring(close + unclosed.length()));
    }

    /** Removes the closing marks from the end of the answer, where they are left if the whole line is emphasised. */
    private static String withoutClosingMarks(String marks, String answer) {
        return answer.endsWith(marks) && answer.indexOf(marks) == answer.length() - marks.length()
                ? answer.substring(0, answer.length() - marks.length())
                : answer;
    }

    /**
     * Returns the emphasis marks that are still open at the end of the text. Runs of marks open and close in turn, so
     * with an odd number of runs that is the last one.
     */
    private static String unclosedMarks(String label) {
        List<String> runs =
                Splitter.on(CharMatcher.noneOf("*_`")).omitEmptyStrings().splitToList(label);
        return runs.size() % 2 == 1 ? runs.get(runs.size() - 1) : "";
    }

    private static Optional<String> lastBox(String text) {
        // An unclosed box cannot lie inside a closed one, so the search for an earlier box's end stops where the
        // unclosed one starts. No text is scanned twice.
        int limit = text.length();
        for (int box = text.lastIndexOf(BOX); box >= 0; box = text.lastIndexOf(BOX, box - 1)) {
            int close = closingBrace(text, box + BOX.length(), limit);
            if (close >= 0) {
                return Optional.of(text.substring(box + BOX.length(), close).strip());
            }
            limit = box;
        }
        return Optional.empty();
    }

    private static Stream<String> contentLines(String text) {
        return text.lines()
                .map(CharMatcher.whitespace()::trimFrom)
                .filter(line -> !line.isEmpty() && !FENCE.matcher(line).matches());
    }
}
