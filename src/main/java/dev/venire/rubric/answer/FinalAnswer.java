package dev.venire.rubric.answer;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds a submission's final answer: its last answer line, else its last box, else its last line. */
public final class FinalAnswer {
    private static final String BOX = "\\boxed{";

    /** The label, at the start of a line or of a sentence, with any emphasis in and around it. */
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

    /** The index of the brace that closes the one before {@code from}, or -1. */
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

    /** A label that stands alone, as a heading does, has its answer on the next line. */
    private static Optional<String> afterLastLabel(String text) {
        int end = -1;
        String unclosed = "";
        for (Matcher label = LABEL.matcher(text); label.find(); ) {
            end = label.end();
            unclosed = leftOpen(label.group("marks"));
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
                    line.startsWith("*") || line.startsWith("_") ? withoutClosing(leftOpen(line), answer) : answer);
        }
        int close = closesAtOnce ? -1 : answer.lastIndexOf(unclosed);
        return Optional.of(
                close < 0 ? answer : answer.substring(0, close) + answer.substring(close + unclosed.length()));
    }

    /** Emphasis on a whole line closes after the answer. */
    private static String withoutClosing(String marks, String answer) {
        return answer.endsWith(marks) && answer.indexOf(marks) == answer.length() - marks.length()
                ? answer.substring(0, answer.length() - marks.length())
                : answer;
    }

    /** Runs of marks open and close in turn, so the last of an odd number is still open. */
    private static String leftOpen(String label) {
        List<String> runs =
                Splitter.on(CharMatcher.noneOf("*_`")).omitEmptyStrings().splitToList(label);
        return runs.size() % 2 == 1 ? runs.get(runs.size() - 1) : "";
    }

    private static Optional<String> lastBox(String text) {
        // A box that never closes cannot lie inside one that does, so each stretch of text is searched once.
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
