package dev.venire.rubric.answer;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Divides an output into the lines, passages and sentences that an answer can occupy. */
public final class Sentences {
    private static final CharMatcher SPACE = CharMatcher.whitespace();
    private static final CharMatcher LINE_BREAK = CharMatcher.anyOf("\n\r");
    private static final int MAX_SHORT_WORDS = 4;
    private static final int MAX_PASSAGE_LINES = 100;
    private static final int MAX_SENTENCE_LENGTH = 2_000;
    private static final int MAX_CLOSING_LENGTH = 300;

    /** Matches a line with nothing to say: a fence, a rule, or marks left over from emphasis. */
    private static final Pattern FILLER = Pattern.compile("```\\w*+|\\$\\$|\\\\[\\[\\]]|-{3,}+|[*_`]*+");

    private static final String OPTION = "\\(?[A-J][.)] .*+";
    private static final Pattern OPTION_LINE = Pattern.compile(OPTION);
    private static final Pattern BARE_ITEM = Pattern.compile("-?[\\d.,/]++|[A-Z]");
    private static final Pattern DISPLAY_OPENING = Pattern.compile("\\$\\$|\\\\\\[");
    private static final Pattern LIST_ITEM =
            Pattern.compile("(?:[-*•]|\\d{1,3}[.)])\\h++(.*+)|-?[\\d.,/]++|\\(?[A-Z]\\)?|" + OPTION);
    private static final Pattern SENTENCE_END =
            Pattern.compile("(?<!\\.)[.!?][*_\"”]{0,3}+(?=\\h++[*(]{0,3}\\p{L})|[。！？।](?!\\z)");

    /** Matches a word whose full stop does not end a sentence, as in "St. Louis", "J. Smith" or "approx. five". */
    private static final Pattern ABBREVIATION = Pattern.compile(
            "(?<![\\p{L}\\p{N}\\\\°])(?:(?<!\\d )\\p{Lu}|St|Mt|Mrs?|Ms|Dr|Jr|Prof|vs|approx|sq|cu|[ie]\\.[eg])\\.\\z");

    private static final Pattern OPENING_WORD =
            Pattern.compile("\\h++(?:I|It|The|This|That|We|Option|Because|Since|Or)\\b");
    private static final Pattern COURTESY = Pattern.compile(
            "(?i)\\W{0,4}(?:(?:I )?hope (?:it|this|that)|(?:please )?(?:let me know|feel free))\\b[^\\d\\n]*+|Would you like.*\\?");

    /** Some text without the white space around it, and the index at which reading goes on. */
    record Passage(String text, int end) {}

    private Sentences() {}

    public static List<String> split(String line) {
        List<String> sentences = new ArrayList<>();
        for (String rest = line; !rest.isEmpty(); ) {
            int end = endOfFirst(rest);
            sentences.add(rest.substring(0, end));
            rest = rest.substring(end).strip();
        }
        return sentences;
    }

    /** The index just after the first sentence of a line. */
    static int endOfFirst(String line) {
        Matcher end = SENTENCE_END
                .matcher(line)
                .useTransparentBounds(true)
                .useAnchoringBounds(false)
                .region(0, Math.min(line.length(), MAX_SENTENCE_LENGTH));
        while (end.find()) {
            boolean abbreviated = ABBREVIATION
                    .matcher(line)
                    .useTransparentBounds(true)
                    .useAnchoringBounds(true)
                    .region(Math.max(0, end.start() - 6), end.start() + 1)
                    .find();
            if (!abbreviated
                    || OPENING_WORD
                            .matcher(line)
                            .region(end.end(), line.length())
                            .lookingAt()) {
                return end.end();
            }
        }
        return line.length();
    }

    /** The last line that says something. A closing courtesy, such as "I hope that helps", does not. */
    static String lastLine(String text) {
        Passage line = lineBefore(text, text.length());
        while (line.end() > 0
                && (isFiller(line.text()) || COURTESY.matcher(line.text()).matches())) {
            line = lineBefore(text, line.end() - 1);
        }
        // The last of a list of options is not the one that was chosen.
        String above = line.end() > 0
                ? lineBefore(text, line.end() - (text.startsWith("\r", line.end() - 2) ? 2 : 1))
                        .text()
                : "";
        boolean isListed = OPTION_LINE.matcher(line.text()).matches()
                && OPTION_LINE.matcher(above).matches();
        return isListed ? above + ", " + line.text() : line.text();
    }

    /** Adds the lines below a bare number or letter that are each one more. */
    static Passage withItemsBelow(String text, Passage first) {
        if (!BARE_ITEM.matcher(first.text()).matches()) {
            return first;
        }
        Passage more = linesWhile(
                text,
                first.end(),
                ", ",
                line -> Optional.of(line)
                        .filter(BARE_ITEM.asMatchPredicate())
                        .filter(item -> !item.equals(first.text())));
        return more.text().isEmpty() ? first : new Passage(first.text() + ", " + more.text(), more.end());
    }

    /** The line that ends at an index. It is read backwards, so the passage's end is where the line starts. */
    private static Passage lineBefore(String text, int end) {
        int start = end;
        while (start > 0 && !LINE_BREAK.matches(text.charAt(start - 1))) {
            start--;
        }
        return new Passage(SPACE.trimFrom(text.substring(start, end)), start);
    }

    static Passage restOfLine(String text, int from) {
        int lineBreak = LINE_BREAK.indexIn(text, from);
        int end = lineBreak < 0 ? text.length() : lineBreak;
        return new Passage(SPACE.trimFrom(text.substring(from, end)), end);
    }

    /** The next thing said after an index: a line, a displayed formula, or all the items of a list. */
    static Passage passageAfter(String text, int from) {
        Passage line = nextLine(text, from);
        // A line that ends in a colon only introduces the next.
        while (line.end() < text.length()
                && (isFiller(line.text()) || line.text().endsWith(":"))) {
            if (DISPLAY_OPENING.matcher(line.text()).matches()) {
                return linesWhile(
                        text, line.end(), " ", each -> Optional.of(each).filter(Predicate.not(Sentences::isFiller)));
            }
            from = line.end();
            line = nextLine(text, from);
        }
        return listItem(line.text()).isPresent() ? linesWhile(text, from, ", ", Sentences::listItem) : line;
    }

    static boolean isFiller(String line) {
        return line.isEmpty() || FILLER.matcher(line).matches();
    }

    /** Whether a line is brief enough to be an answer by itself, or is a formula. */
    static boolean isShort(String line) {
        return CharMatcher.is(' ').countIn(line) < MAX_SHORT_WORDS || line.startsWith("$") || line.startsWith("\\");
    }

    /** Whether the text says nothing more after an index. */
    static boolean endsText(String text, int from) {
        return text.length() - from <= MAX_CLOSING_LENGTH
                && text.substring(from)
                        .lines()
                        .map(SPACE::trimFrom)
                        .allMatch(
                                line -> isFiller(line) || COURTESY.matcher(line).matches());
    }

    private static Passage nextLine(String text, int from) {
        int start = SPACE.negate().indexIn(text, from);
        return restOfLine(text, start < 0 ? text.length() : start);
    }

    private static Optional<String> listItem(String line) {
        Matcher item = LIST_ITEM.matcher(line);
        return item.matches() ? Optional.of(requireNonNullElse(item.group(1), line)) : Optional.empty();
    }

    /** Joins what is read from each line after an index, up to the first line from which nothing is. */
    private static Passage linesWhile(
            String text, int from, String separator, Function<String, Optional<String>> reader) {
        List<String> parts = new ArrayList<>();
        int end = from;
        while (end < text.length() && parts.size() < MAX_PASSAGE_LINES) {
            Passage line = nextLine(text, end);
            Optional<String> part = reader.apply(line.text());
            if (part.isEmpty()) {
                break;
            }
            parts.add(part.get());
            end = line.end();
        }
        return new Passage(String.join(separator, parts), end);
    }
}
