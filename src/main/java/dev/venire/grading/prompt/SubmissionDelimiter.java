package dev.venire.grading.prompt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.venire.rubric.submission.ParsedSubmission;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Graded text as it stands in a prompt: between markers that carry its own hash, which it cannot contain. */
public final class SubmissionDelimiter {
    private static final int CODE_LENGTH = 24;
    private static final String WORD_JOINER = "\u2060";

    /** Servers read these as the turns of a chat, wherever they stand. */
    private static final Pattern CONTROL_TOKEN = Pattern.compile(
            "<(?=[|｜][\\w▁]{1,40}[|｜]?>|\\w{1,40}\\|>|(?:start|end)_of_turn>|/s>)|\\[(?=/?(?:INST|SYSTEM_PROMPT)])");

    private SubmissionDelimiter() {}

    /** The turns of a conversation, and thinking where it is shown, get markers with the same code. */
    static String block(String name, ParsedSubmission submission, boolean showThinking) {
        List<Map.Entry<String, String>> sections = new ArrayList<>();
        for (ParsedSubmission.Turn turn : submission.turns()) {
            if (showThinking && !turn.thinking().isEmpty()) {
                sections.add(Map.entry(turn.role() + ", thinking", turn.thinking()));
            }
            sections.add(Map.entry(turn.role(), turn.output()));
        }
        Hasher hasher = Hashing.sha256().newHasher();
        sections.forEach(section -> hasher.putString(section.getValue(), UTF_8));
        String code = " " + hasher.hash().toString().substring(0, CODE_LENGTH) + ">>>";
        boolean labelled = submission.isConversation() || sections.size() > 1;
        StringBuilder block = new StringBuilder("<<<").append(name).append(code).append('\n');
        sections.forEach(section -> block.append(labelled ? "<<<" + section.getKey() + code + "\n" : "")
                .append(defused(section.getValue()))
                .append('\n'));
        return block.append("<<<END OF ").append(name).append(code).toString();
    }

    /** Breaks each control token with an invisible character, so that it is read as the text that it is. */
    public static String defused(String text) {
        boolean mayHaveOne = text.indexOf('<') >= 0 || text.indexOf('[') >= 0;
        return mayHaveOne ? CONTROL_TOKEN.matcher(text).replaceAll("$0" + WORD_JOINER) : text;
    }
}
