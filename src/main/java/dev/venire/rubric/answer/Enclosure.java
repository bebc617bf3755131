package dev.venire.rubric.answer;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A marker that encloses an answer: a LaTeX box, or a pair of answer tags.
 *
 * @param start the index at which the marker begins
 * @param end the index just after it
 */
record Enclosure(int start, int end, String content) {
    private static final List<String> BOXES = List.of("\\boxed", "\\fbox", "\\framebox");
    private static final Pattern TAG =
            Pattern.compile("<(?:(/)?(?:final_)?answer|\\|(?:begin|(end))_of_box\\|)>", Pattern.CASE_INSENSITIVE);
    private static final int MAX_TAG_LENGTH = "<|begin_of_box|>".length();

    /** Matches what follows a box command. Without braces, as in {@code \boxed 5}, LaTeX boxes the next token. */
    private static final Pattern BOX_OPENING =
            Pattern.compile("\\h{0,4}\\{|\\h(-?\\d{1,100}(?:\\.\\d{1,100})?|[A-Z]\\b)");

    /** The longest text between two enclosures of one series. */
    private static final int MAX_GAP = 100;

    private static final int MAX_SERIES = 100;

    private static final Pattern TYPESETTING =
            Pattern.compile("\\\\(?:text\\w*|mbox|q?quad|[()\\[\\],;:! \\\\])|[${}*\\s]");

    /** Matches a gap that only lists: it has signs alone, or the number of an item, or it ends in "and". */
    private static final Pattern LISTING =
            Pattern.compile("[^\\p{L}\\p{N}.!?。]*+(?:\\d{1,2}[.)]|[^.!?=]{0,40}(?:\\band\\b|和|与))? *");

    /** Matches the name that a value is given, as in "x = ". */
    private static final Pattern NAME = Pattern.compile("(?<![\\w\\\\^+-])[a-zA-Z](?:_\\d|_\\{\\d}|)\\h?=\\h?\\z");

    private static final int MAX_NAME_LENGTH = 10;
    private static final Pattern OPERATOR_BEFORE = Pattern.compile(
            "(?:(?<![-\\p{L}])-|\\\\(?:pm|times|cdot) ?|\\S ?\\+ ?|(?:\\\\sqrt|\\\\d?frac|\\^|\\d})\\{)\\z");
    private static final Pattern OPERATOR_AFTER = Pattern.compile(
            "\\^(?!\\{?\\\\circ)| ?(?:\\\\(?:pi|sqrt|times)|\\+ ?\\d)|(?:\\$|\\\\\\))? (?:thousand|[mb]illion)\\b");

    /** Enclosures that stand together, and their contents joined by commas or by "or". */
    record Series(int start, int end, int size, String content) {
        /** Whether it is only an operand, as in {@code -\boxed{4}} and {@code \boxed{4}\pi}. */
        boolean isOperandIn(String text) {
            return text.charAt(start) == '\\'
                    && (OPERATOR_BEFORE
                                    .matcher(text.substring(Math.max(0, start - MAX_NAME_LENGTH), start))
                                    .find()
                            || OPERATOR_AFTER
                                    .matcher(text)
                                    .region(end, text.length())
                                    .lookingAt());
        }
    }

    /** Finds the complete enclosure that ends last, at or before the limit. */
    static Optional<Enclosure> last(String text, int limit) {
        return lastBetween(text, 0, limit);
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

    /** Joins this enclosure with those before it that are listed with it or offered as alternatives to it. */
    Series withNeighbours(String text) {
        Deque<Enclosure> series = new ArrayDeque<>(List.of(this));
        boolean alternatives = false;
        while (series.size() < MAX_SERIES) {
            Enclosure first = series.getFirst();
            Enclosure earlier = first.neighbourBefore(text).orElse(null);
            if (earlier == null) {
                break;
            }
            int gapEnd = Math.max(earlier.end, first.start - first.nameIn(text).length());
            String gap =
                    TYPESETTING.matcher(text.substring(earlier.end, gapEnd)).replaceAll(" ");
            boolean alternative = Wording.setsAgainst(gap);
            if (!alternative && !LISTING.matcher(gap).matches()) {
                break;
            }
            alternatives |= alternative;
            series.addFirst(earlier);
        }
        int first = series.getFirst().start;
        if (series.size() == 1
                || series.stream()
                                .map(each -> each.nameIn(text) + AnswerNormalizer.normalize(each.content))
                                .distinct()
                                .count()
                        == 1) {
            return new Series(first, end, 1, content);
        }
        return new Series(
                first,
                end,
                series.size(),
                series.stream()
                        .map(each -> each.nameIn(text) + each.content)
                        .collect(Collectors.joining(alternatives ? " or " : ", ")));
    }

    private String nameIn(String text) {
        Matcher name = NAME.matcher(text.substring(Math.max(0, start - MAX_NAME_LENGTH), start));
        return name.find() ? name.group() : "";
    }

    private Optional<Enclosure> neighbourBefore(String text) {
        // Most answers have no neighbour, which shows in the gap without a search of the whole text.
        String gap = text.substring(Math.max(0, start - MAX_GAP), start);
        return gap.indexOf('}') < 0 && gap.indexOf('>') < 0
                ? Optional.empty()
                : lastBetween(text, Math.max(0, start - MAX_GAP * MAX_SERIES), start)
                        .filter(earlier -> start - earlier.end <= MAX_GAP);
    }

    private static Optional<Enclosure> lastBetween(String text, int from, int limit) {
        return Stream.concat(lastBox(text, from, limit).stream(), lastTags(text, from, limit).stream())
                .max(Comparator.comparingInt(Enclosure::end));
    }

    private static Optional<Enclosure> lastBox(String text, int from, int limit) {
        // An unclosed box cannot lie inside a closed one, so the search for an earlier box's end stops where the
        // unclosed one starts. No text is scanned twice.
        int end = limit;
        for (int at = text.lastIndexOf('\\', limit - 1); at >= from; at = text.lastIndexOf('\\', at - 1)) {
            for (String box : BOXES) {
                if (text.startsWith(box, at) && at + box.length() < end) {
                    Optional<Enclosure> found = boxAt(text, at, at + box.length(), end);
                    if (found.isPresent()) {
                        return found;
                    }
                    end = at;
                }
            }
        }
        return Optional.empty();
    }

    private static Optional<Enclosure> boxAt(String text, int start, int commandEnd, int limit) {
        Matcher opening = BOX_OPENING.matcher(text).region(commandEnd, limit);
        if (!opening.lookingAt()) {
            return Optional.empty();
        } else if (opening.group(1) != null) {
            return Optional.of(new Enclosure(start, opening.end(), opening.group(1)));
        }
        int close = closingBrace(text, opening.end(), limit);
        String content = close < 0 ? "" : text.substring(opening.end(), close).strip();
        // An empty box is the prompt's instruction, repeated.
        return content.isEmpty() ? Optional.empty() : Optional.of(new Enclosure(start, close + 1, content));
    }

    private static Optional<Enclosure> lastTags(String text, int from, int limit) {
        int close = -1;
        int end = -1;
        Matcher tag = TAG.matcher(text);
        for (int at = text.lastIndexOf('<', limit - 1); at >= from; at = text.lastIndexOf('<', at - 1)) {
            if (!tag.region(at, Math.min(limit, at + MAX_TAG_LENGTH)).lookingAt()) {
                continue;
            }
            if (tag.group(1) != null || tag.group(2) != null) {
                close = at;
                end = tag.end();
            } else if (close >= 0) {
                return Optional.of(
                        new Enclosure(at, end, text.substring(tag.end(), close).strip()));
            } else if (limit == text.length() && !text.substring(tag.end()).isBlank()) {
                // A trainer that stops generating at the closing tag leaves that tag out.
                return Optional.of(
                        new Enclosure(at, limit, text.substring(tag.end()).strip()));
            }
        }
        return Optional.empty();
    }
}
