package dev.venire.grading.prompt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.support.input.Unicode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * Puts graded text into a prompt safely, between two marker lines. The markers carry a hash of the text, which the text
 * cannot contain, so a submission cannot forge its closing marker.
 */
public final class SubmissionDelimiter {
    private static final int CODE_LENGTH = 24;
    private static final int SLICE_LENGTH = 64 * 1024;
    private static final String WORD_JOINER = "\u2060";

    /** Matches the start of a chat template's control token. Model servers obey these anywhere in a message. */
    private static final Pattern CONTROL_TOKEN = Pattern.compile(
            "<(?=[|｜][\\w▁]{1,40}[|｜]?>|\\w{1,40}\\|>|(?:start|end)_of_turn>|/s>)|\\[(?=/?(?:INST|SYSTEM_PROMPT)])");

    private SubmissionDelimiter() {}

    /**
     * Wraps a submission in markers. Each turn of a conversation, and any thinking that is shown, gets its own marker
     * with the same hash.
     */
    static String wrap(String name, ParsedSubmission submission, boolean showThinking) {
        List<Map.Entry<String, String>> sections = new ArrayList<>();
        for (ParsedSubmission.Turn turn : submission.turns()) {
            if (showThinking && !turn.thinking().isEmpty()) {
                sections.add(Map.entry(turn.role() + ", thinking", turn.thinking()));
            }
            sections.add(Map.entry(turn.role(), turn.output()));
        }
        Hasher hasher = Hashing.sha256().newHasher();
        sections.forEach(section ->
                Unicode.slices(section.getValue(), SLICE_LENGTH).forEach(slice -> hasher.putString(slice, UTF_8)));
        String code = " " + hasher.hash().toString().substring(0, CODE_LENGTH) + ">>>";
        boolean labelled = submission.isConversation() || sections.size() > 1;
        // Joining makes one copy of a long text, where a builder would make up to four as it grows.
        List<String> lines = new ArrayList<>(List.of("<<<" + name + code));
        for (Map.Entry<String, String> section : sections) {
            if (labelled) {
                lines.add("<<<" + section.getKey() + code);
            }
            lines.add(escapeControlTokens(section.getValue()));
        }
        lines.add("<<<END OF " + name + code);
        return String.join("\n", lines);
    }

    /** Inserts an invisible character into each control token, so that the server treats it as ordinary text. */
    public static String escapeControlTokens(String text) {
        boolean mayHaveToken = text.indexOf('<') >= 0 || text.indexOf('[') >= 0;
        return mayHaveToken ? CONTROL_TOKEN.matcher(text).replaceAll("$0" + WORD_JOINER) : text;
    }
}
