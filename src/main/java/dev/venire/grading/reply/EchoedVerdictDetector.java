package dev.venire.grading.reply;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.base.Suppliers;
import dev.venire.support.input.Unicode;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Detects a verdict in a reply that could have been copied from the submission, so that a submission cannot plant its
 * own verdict. Only words and colons are compared, since a judge that quotes seldom keeps the spacing, the quotation
 * marks or the order of keys.
 *
 * <p>Everything that {@link ReplyReader} tolerates must be handled here too, or a submission could use it to disguise a
 * verdict: invisible characters, JSON escapes and comments, and reasoning tags.
 */
public final class EchoedVerdictDetector {
    /** A reason longer than this matches even if the judge cut it off in the middle of a word. */
    private static final int DISTINCTIVE_REASON_LENGTH = 16;

    /** A submission with more would-be answers than this is taken to name one, which bounds the work on it. */
    private static final int MAX_MENTIONS_TRIED = 1_000;

    private static final Pattern ESCAPE = Pattern.compile("(?s)\\\\(?:u(\\p{XDigit}{4})|[bfnrt]|(?=u)|(.))");
    private static final Splitter LINE_AND_TAG_SPLITTER = Splitter.on(CharMatcher.anyOf("\r\n<>[]"));

    private final Supplier<String> submission;

    /** The submission's words, both as written and, if it has backslashes, with JSON escapes decoded. */
    private final Supplier<List<String>> normalizedSubmission;

    public EchoedVerdictDetector(Supplier<String> text) {
        this.submission = Suppliers.memoize(() -> Unicode.stripInvisible(text.get()));
        this.normalizedSubmission = Suppliers.memoize(() -> {
            String written = submission.get();
            if (written.indexOf('\\') < 0) {
                return List.of(normalize(written));
            }
            // This form takes more copies to make, so it is made while the other takes no room.
            String decoded = normalize(unescaped(written));
            return List.of(normalize(written), decoded);
        });
    }

    /**
     * Whether the candidate could be a quotation from the submission. One with a reason that the judge wrote itself is
     * not, whatever else the submission contains.
     */
    boolean isEchoed(VerdictCandidate candidate, String reply) {
        String answer = candidate.answers().get(0);
        if (candidate.label().isEmpty()) {
            return LINE_AND_TAG_SPLITTER
                    .splitToStream(submission.get())
                    .map(EchoedVerdictDetector::normalize)
                    .anyMatch(normalize(answer)::equals);
        }
        return submissionContains(candidate.label())
                && (submissionContains(reply.substring(candidate.start(), candidate.end()))
                        || (submissionContains(candidate.label() + ":" + answer)
                                && submissionContainsReason(candidate)));
    }

    /** Whether the submission names any answer that a judge could quote. */
    boolean submissionNamesAnswer(ReplyFormat format) {
        Matcher mention = format.mentionPattern().matcher(submission.get());
        for (int tried = 0; mention.find(); tried++) {
            if (tried == MAX_MENTIONS_TRIED || format.parseMention(mention).isPresent()) {
                return true;
            }
        }
        return false;
    }

    private boolean submissionContains(String text) {
        return containsWords(normalize(text));
    }

    private boolean containsWords(String words) {
        return normalizedSubmission.get().stream().anyMatch(form -> form.contains(words));
    }

    private boolean submissionContainsReason(VerdictCandidate candidate) {
        String reason = normalize(requireNonNullElse(candidate.reason(), ""));
        return containsWords(reason.length() > DISTINCTIVE_REASON_LENGTH ? reason.stripTrailing() : reason);
    }

    private static String unescaped(String text) {
        return ESCAPE.matcher(text)
                .replaceAll(escape -> Matcher.quoteReplacement(
                        escape.group(1) == null
                                ? requireNonNullElse(escape.group(2), " ")
                                : Character.toString(HexFormat.fromHexDigits(escape.group(1)))));
    }

    /** Reduces text to lower-case words and colons, each with one space on either side. */
    private static String normalize(String text) {
        String visible = Unicode.stripInvisible(text);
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
