package dev.venire.grading.reply;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Suppliers;
import dev.venire.support.input.Unicode;
import java.util.HexFormat;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Knows whether a statement of a verdict could have been copied from the submission. Only words and colons are
 * compared, since a judge that quotes seldom keeps the spacing, the quotation marks or the order of keys.
 *
 * <p>Whatever the reader of replies sees through must be seen through here too, or a submission could hide a verdict
 * behind it: invisible characters, JSON's escapes and comments, and reasoning tags.
 */
public final class EchoedVerdictDetector {
    /** A reason this long is recognised even if the judge broke it off in the middle of a word. */
    private static final int DISTINCTIVE = 16;

    private static final Pattern ESCAPE = Pattern.compile("(?s)\\\\(?:u(\\p{XDigit}{4})|[bfnrt]|(.))");
    private static final Splitter BETWEEN_LINES_AND_TAGS = Splitter.on(CharMatcher.anyOf("\r\n<>[]"));

    private final Supplier<String> submission;

    /** As written and, where that differs, as a JSON parser reads them. */
    private final Supplier<String> words;

    public EchoedVerdictDetector(Supplier<String> text) {
        this.submission = Suppliers.memoize(() -> Unicode.visible(text.get()));
        this.words = Suppliers.memoize(() -> {
            String written = submission.get();
            return wordsOf(written.indexOf('\\') < 0 ? written : written + "\n" + unescaped(written));
        });
    }

    /** A reason of the judge's own makes a statement its own, whatever the submission holds. */
    boolean include(VerdictCandidate statement, String reply) {
        String answer = statement.answers().get(0);
        if (statement.label().isEmpty()) {
            return BETWEEN_LINES_AND_TAGS
                    .splitToStream(submission.get())
                    .map(EchoedVerdictDetector::wordsOf)
                    .anyMatch(wordsOf(answer)::equals);
        }
        return hasWordsOf(statement.label())
                && (hasWordsOf(reply.substring(statement.start(), statement.end()))
                        || (hasWordsOf(statement.label() + ":" + answer) && hasReasonOf(statement)));
    }

    private boolean hasWordsOf(String text) {
        return words.get().contains(wordsOf(text));
    }

    private boolean hasReasonOf(VerdictCandidate statement) {
        String reason = wordsOf(requireNonNullElse(statement.reason(), ""));
        return words.get().contains(reason.length() > DISTINCTIVE ? reason.stripTrailing() : reason);
    }

    private static String unescaped(String text) {
        return ESCAPE.matcher(text)
                .replaceAll(escape -> Matcher.quoteReplacement(
                        escape.group(1) == null
                                ? requireNonNullElse(escape.group(2), " ")
                                : Character.toString(HexFormat.fromHexDigits(escape.group(1)))));
    }

    /** Lower-case words and colons, each with one space on either side. */
    private static String wordsOf(String text) {
        String visible = Unicode.visible(text);
        StringBuilder words = new StringBuilder(visible.length() + 2).append(' ');
        for (int i = 0; i < visible.length(); i++) {
            char c = visible.charAt(i);
            if (Character.isLetterOrDigit(c)) {
                words.append(Character.toLowerCase(c));
            } else {
                endWord(words).append(c == ':' || c == '：' ? ": " : "");
            }
        }
        return endWord(words).toString();
    }

    private static StringBuilder endWord(StringBuilder words) {
        return words.charAt(words.length() - 1) == ' ' ? words : words.append(' ');
    }
}
