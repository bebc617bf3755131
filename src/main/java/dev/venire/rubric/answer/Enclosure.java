package dev.venire.rubric.answer;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A marker that encloses an answer: a LaTeX box, or a pair of answer tags.
 *
 * @param start the index at which the marker begins
 * @param end the index just after it
 */
record Enclosure(int start, int end, String content) {
    private static final List<String> BOXES = List.of("\\boxed", "\\fbox", "\\framebox");
    private static final Pattern TAG = Pattern.compile("<(/?)(?:final_)?answer>", Pattern.CASE_INSENSITIVE);
    private static final int MAX_TAG_LENGTH = "</final_answer>".length();

    /** Matches what follows a box command. Without braces, as in {@code \boxed 5}, LaTeX boxes the next token. */
    private static final Pattern BOX_OPENING =
            Pattern.compile("\\h{0,4}\\{|\\h(-?\\d{1,100}(?:\\.\\d{1,100})?|[A-Z]\\b)");

    /** The longest text between two enclosures of one series. */
    private static final int MAX_GAP = 100;

    private static final int MAX_SERIES = 100;

    private static final Pattern TYPESETTING =
            Pattern.compile("\\\\(?:text\\w*|mbox|q?quad|[()\\[\\],;:! \\\\])|[${}*\\s]");

    /** Matches a gap that only lists: it has signs alone or ends in "and", with or without the next value's name. */
    private static final Pattern LISTING = Pattern.compile(
            "[^\\p{L}\\p{N}.!?。]*+(?:[^.!?=]{0,40}(?:\\band\\b|和|与))? *(?:(?<=[,;d] {1,20})[\\w ]{1,8}= *)?");

    /** Enclosures that stand together, and their contents joined by commas or by "or". */
    record Series(int start, int size, String content) {}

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
        Deque<String> contents = new ArrayDeque<>(List.of(content));
        boolean alternatives = false;
        Enclosure first = this;
        for (int i = 1; i < MAX_SERIES; i++) {
            Enclosure earlier = first.neighbourBefore(text).orElse(null);
            if (earlier == null) {
                break;
            }
            String gap = TYPESETTING
                    .matcher(text.substring(earlier.end, first.start))
                    .replaceAll(" ");
            boolean alternative = Wording.offersAlternative(gap);
            if (!alternative && !LISTING.matcher(gap).matches()) {
                break;
            }
            alternatives |= alternative;
            if (!contents.contains(earlier.content)) {
                contents.addFirst(earlier.content);
            }
            first = earlier;
        }
        return new Series(first.start, contents.size(), String.join(alternatives ? " or " : ", ", contents));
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
            if (!tag.group(1).isEmpty()) {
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
