package dev.venire.rubric.template;

import java.util.BitSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells a marker that a text only talks about from one that it uses. Where that is in doubt the marker counts, because
 * to overlook one could make an answer of thinking or of a tool's result.
 */
final class Quotations {
    private static final String QUOTES = "`\"'";
    private static final String BEFORE_OPENING_QUOTE = " \n([{:,=*";
    private static final String AFTER_CLOSING_QUOTE = " \n)]}:,.;!?*";
    private static final int MAX_QUOTATION_LENGTH = 80;

    /** Matches punctuation, or a word that is not the name of a function that is being called. */
    private static final Pattern REST_OF_SENTENCE = Pattern.compile("(?: \\p{Ll}{1,30}+[,.:]?|[,.])(?:\\s|\\z)");

    private static final Pattern FENCE = Pattern.compile("(?md)^ {0,8}+(?<bar>`{3,}+|~{3,}+)(?<info>[^`\\n]*+)$");
    private static final Pattern CODE_SPAN = Pattern.compile("`(?<![`\\w]`)(`?+)[^`\\n]++`\\1(?![`\\w])");

    private final String text;
    private @Nullable BitSet code;

    Quotations(String text) {
        this.text = text;
    }

    /** Whether a short quotation ends with this part of the text, as in {@code "</think>"}. */
    static boolean isQuoted(String text, int start, int end) {
        if (end == text.length() || QUOTES.indexOf(text.charAt(end)) < 0 || !isAt(text, end + 1, AFTER_CLOSING_QUOTE)) {
            return false;
        }
        for (int i = start - 1; i >= Math.max(0, start - MAX_QUOTATION_LENGTH) && text.charAt(i) != '\n'; i--) {
            if (text.charAt(i) == text.charAt(end)) {
                return isAt(text, i - 1, BEFORE_OPENING_QUOTE);
            }
        }
        return false;
    }

    /** Whether a marker stands in a sentence like a word, and is not a tag that is closed later. */
    boolean isInSentence(Marker marker) {
        return text.startsWith(" ", marker.start() - 1)
                && !isAt(text, marker.start() - 2, ">]")
                && REST_OF_SENTENCE
                        .matcher(text)
                        .region(marker.end(), text.length())
                        .lookingAt()
                && !isClosedNext(marker);
    }

    /** Whether a marker is in a Markdown code span or fence that opened at or after {@code from}. */
    boolean isInCode(Marker marker, int from) {
        if (marker.start() == from) {
            return false;
        }
        if (code == null) {
            code = findCode(from);
        }
        return code.get(marker.start()) && (from == 0 || !code.get(from - 1));
    }

    /** Only tags with few spellings are searched for, so that the searches of a text take linear time together. */
    private boolean isClosedNext(Marker marker) {
        if (marker.kind() != Marker.Kind.CALL_START && marker.kind() != Marker.Kind.RESULT_START) {
            return false;
        }
        String name = marker.in(text).substring(1);
        int next = name.contains("=") ? -1 : text.indexOf(name, marker.end());
        return next > 0 && text.charAt(next - 1) == '/';
    }

    private BitSet findCode(int from) {
        BitSet found = findFences(from);
        Matcher span = CODE_SPAN.matcher(text).region(from, text.length());
        while (span.find()) {
            found.set(span.start(), span.end());
        }
        return found;
    }

    /** If the fences do not pair up, as when thinking leaves one open, none of them is trusted. */
    private BitSet findFences(int from) {
        BitSet fenced = new BitSet();
        Matcher fence = FENCE.matcher(text).region(from, text.length());
        while (fence.find()) {
            int start = fence.start();
            String bar = fence.group("bar");
            do {
                if (!fence.find()) {
                    return new BitSet();
                }
            } while (!fence.group("bar").startsWith(bar));
            if (!fence.group("info").isBlank()) {
                return new BitSet();
            }
            fenced.set(start, fence.end());
        }
        return fenced;
    }

    /** Whether this place holds one of the characters, or is just outside the text. */
    private static boolean isAt(String text, int index, String characters) {
        return index < 0 || index >= text.length() || characters.indexOf(text.charAt(index)) >= 0;
    }
}
