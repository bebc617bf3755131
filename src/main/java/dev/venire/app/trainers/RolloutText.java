package dev.venire.app.trainers;

import com.google.common.base.CharMatcher;
import dev.venire.v1.Submission;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Extracts the submission from a rollout that a tokenizer has decoded. Such text has special tokens in it, and may
 * begin with the prompt.
 */
final class RolloutText {
    /**
     * Matches a special token with bars, such as {@code <|im_end|>}, and those without bars that are known to end a
     * turn.
     */
    private static final Pattern END_TOKEN =
            Pattern.compile("<(?:[|｜]?[\\w▁]{1,40}[|｜]|\\|\\w{1,40}|end_of_turn|/s|eos|pad)>");

    /** The harmony format of gpt-oss puts thinking in the analysis channel, and the answer in the final channel. */
    private static final String ANALYSIS_CHANNEL = "<|channel|>analysis<|message|>";

    private static final String FINAL_CHANNEL = "<|channel|>final<|message|>";
    private static final int MAX_TOKEN_LENGTH = 48;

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
     * Removes the end tokens, and separates thinking from output. If the prompt opened a {@code <think>} block, the
     * response starts inside it, and has no output unless it closes the block.
     */
    static Submission submission(String prompt, String response) {
        String text = withoutEndTokens(response);
        int finalStart = text.lastIndexOf(FINAL_CHANNEL);
        if (finalStart >= 0 || text.stripLeading().startsWith(ANALYSIS_CHANNEL)) {
            return Submission.newBuilder()
                    .setThinking(finalStart < 0 ? text : text.substring(0, finalStart))
                    .setOutput(finalStart < 0 ? "" : text.substring(finalStart + FINAL_CHANNEL.length()))
                    .build();
        }
        return Submission.newBuilder()
                .setText((prompt.stripTrailing().endsWith("<think>") ? "<think>" : "") + text)
                .build();
    }

    private static String withoutEndTokens(String response) {
        Matcher token = END_TOKEN.matcher(response);
        int end = response.length();
        while (true) {
            int last = end;
            while (last > 0 && Character.isWhitespace(response.charAt(last - 1))) {
                last--;
            }
            int start = response.lastIndexOf('<', last - 1);
            if (start < 0
                    || last - start > MAX_TOKEN_LENGTH
                    || !token.region(start, last).matches()) {
                return response.substring(0, end);
            }
            end = start;
        }
    }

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
