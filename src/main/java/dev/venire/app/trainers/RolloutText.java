package dev.venire.app.trainers;

import com.google.common.base.CharMatcher;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the response in a text that a tokenizer has decoded together with its prompt. */
final class RolloutText {
    /** A shorter overlap with the end of a prompt may be a coincidence. */
    private static final int MIN_OVERLAP = 16;

    /**
     * Matches what may come before the prompt in a query: a tokenizer's start token, or the replacement characters that
     * are left where a prompt was cut in the middle of a character.
     */
    private static final Pattern LEADING_TOKEN =
            Pattern.compile("\\s*+(?:<s>|<bos>|<\\|begin_of_text\\|>|<｜begin▁of▁sentence｜>|\uFFFD++)");

    private RolloutText() {}

    /**
     * Returns what follows the prompt in a query. A long prompt may have been truncated at its start, and decoding
     * moves white space. So this looks for the longest suffix of the prompt that is a prefix of the query, ignoring
     * white space.
     */
    static Optional<String> responseAfter(String prompt, String query) {
        if (query.startsWith(prompt)) {
            return Optional.of(query.substring(prompt.length()));
        }
        Matcher leadingToken = LEADING_TOKEN.matcher(query);
        return afterOverlap(prompt, query)
                .or(() -> leadingToken.lookingAt()
                        ? afterOverlap(prompt, query.substring(leadingToken.end()))
                        : Optional.empty());
    }

    private static Optional<String> afterOverlap(String prompt, String query) {
        CharMatcher space = CharMatcher.whitespace();
        String compactPrompt = space.removeFrom(prompt);
        String compactQuery = space.removeFrom(query);
        int overlap = overlap(
                compactPrompt, compactQuery.substring(0, Math.min(compactQuery.length(), compactPrompt.length())));
        if (overlap < Math.min(MIN_OVERLAP, compactPrompt.length())) {
            return Optional.empty();
        }
        int end = 0;
        for (int seen = 0; seen < overlap; end++) {
            seen += space.matches(query.charAt(end)) ? 0 : 1;
        }
        return Optional.of(query.substring(end).stripLeading());
    }

    /**
     * Returns the length of the longest suffix of the first text that is a prefix of the second, using the
     * Knuth-Morris-Pratt failure function. Neither text contains a space, so a space can separate them.
     */
    private static int overlap(String first, String second) {
        String joined = second + " " + first;
        int[] border = new int[joined.length()];
        for (int i = 1; i < joined.length(); i++) {
            int length = border[i - 1];
            while (length > 0 && joined.charAt(i) != joined.charAt(length)) {
                length = border[length - 1];
            }
            border[i] = joined.charAt(i) == joined.charAt(length) ? length + 1 : 0;
        }
        return border[joined.length() - 1];
    }
}
