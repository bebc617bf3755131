package dev.venire.app.trainers;

import com.google.common.base.CharMatcher;
import dev.venire.v1.Submission;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A rollout as a tokenizer decodes it: with special tokens, and perhaps with its prompt before it. */
final class RolloutText {
    /** Any token with bars, and those without that are known to end a turn. */
    private static final Pattern END_TOKEN =
            Pattern.compile("<(?:[|｜]?[\\w▁]{1,40}[|｜]|\\|\\w{1,40}|end_of_turn|/s|eos|pad)>");

    /** The harmony format of gpt-oss keeps its thinking in a channel. */
    private static final String ANALYSIS = "<|channel|>analysis<|message|>";

    private static final String FINAL = "<|channel|>final<|message|>";
    private static final int MAX_TOKEN = 48;

    /** A shorter overlap with the end of a prompt may be chance. */
    private static final int MIN_OVERLAP = 16;

    /** Room for a token that a tokenizer puts first, or for half a character where a prompt was cut. */
    private static final Pattern LEAD_IN =
            Pattern.compile("\\s*+(?:<s>|<bos>|<\\|begin_of_text\\|>|<｜begin▁of▁sentence｜>|\uFFFD++)");

    private RolloutText() {}

    /** If the prompt opened a thinking block, the response is in it, and has no output unless it closes it. */
    static Submission submission(String prompt, String response) {
        String text = withoutEndTokens(response);
        int answer = text.lastIndexOf(FINAL);
        if (answer >= 0 || text.stripLeading().startsWith(ANALYSIS)) {
            return Submission.newBuilder()
                    .setThinking(answer < 0 ? text : text.substring(0, answer))
                    .setOutput(answer < 0 ? "" : text.substring(answer + FINAL.length()))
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
                    || last - start > MAX_TOKEN
                    || !token.region(start, last).matches()) {
                return response.substring(0, end);
            }
            end = start;
        }
    }

    /**
     * What follows the prompt in a query. A long prompt has lost its beginning, and decoding moves white space, so this
     * looks for the longest end of the prompt that begins the query, white space apart.
     */
    static Optional<String> after(String prompt, String query) {
        if (query.startsWith(prompt)) {
            return Optional.of(query.substring(prompt.length()));
        }
        Matcher leadIn = LEAD_IN.matcher(query);
        return afterOverlap(prompt, query)
                .or(() -> leadIn.lookingAt() ? afterOverlap(prompt, query.substring(leadIn.end())) : Optional.empty());
    }

    private static Optional<String> afterOverlap(String prompt, String query) {
        CharMatcher space = CharMatcher.whitespace();
        String asked = space.removeFrom(prompt);
        String start = space.removeFrom(query);
        int overlap = overlap(asked, start.substring(0, Math.min(start.length(), asked.length())));
        if (overlap < Math.min(MIN_OVERLAP, asked.length())) {
            return Optional.empty();
        }
        int end = 0;
        for (int seen = 0; seen < overlap; end++) {
            seen += space.matches(query.charAt(end)) ? 0 : 1;
        }
        return Optional.of(query.substring(end).stripLeading());
    }

    /** The longest end of the first text that begins the second, by Knuth, Morris and Pratt. Neither holds a space. */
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
