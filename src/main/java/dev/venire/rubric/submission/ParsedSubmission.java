package dev.venire.rubric.submission;

import com.google.common.primitives.Booleans;
import dev.venire.rubric.evidence.ParsedEvidence;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.ChatMessage;
import dev.venire.v1.Submission;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A valid submission, with its thinking set apart from its output. Text is one turn of the assistant. */
public record ParsedSubmission(List<Turn> turns, boolean isConversation, ParsedEvidence evidence) {
    private static final String ASSISTANT = "assistant";
    private static final Pattern TAG = Pattern.compile("<(/?)think(?:ing)?>", Pattern.CASE_INSENSITIVE);
    private static final Pattern OUTPUT_TAGS = Pattern.compile("(?is)<output>(.*)</output>");
    private static final Pattern ROLE = Pattern.compile("[\\w -]{1,40}");

    /** One message. */
    public record Turn(String role, String thinking, String output) {}

    public static ParsedSubmission of(Submission submission) {
        boolean parted =
                !submission.getThinking().isEmpty() || !submission.getOutput().isEmpty();
        boolean conversation = submission.getMessagesCount() > 0;
        if (Booleans.countTrue(!submission.getText().isEmpty(), parted, conversation) > 1) {
            throw new InvalidInputException("", "takes only one of: text, thinking with output, or messages");
        }
        ParsedEvidence evidence = submission.hasEvidence()
                ? Fields.one("evidence", () -> ParsedEvidence.of(submission.getEvidence()))
                : ParsedEvidence.NONE;
        if (conversation) {
            return new ParsedSubmission(
                    Fields.each("messages", submission.getMessagesList(), ParsedSubmission::turn), true, evidence);
        }
        Turn turn = parted
                ? new Turn(ASSISTANT, submission.getThinking(), submission.getOutput())
                : split("", submission.getText());
        return new ParsedSubmission(List.of(turn), false, evidence);
    }

    public ParsedSubmission withTurns(List<Turn> others) {
        return new ParsedSubmission(others, isConversation, evidence);
    }

    /** The assistant's last output, which code checks look at. */
    public String finalOutput() {
        return byAssistant().reduce((earlier, later) -> later).map(Turn::output).orElse("");
    }

    public Stream<Turn> byAssistant() {
        return turns.stream().filter(turn -> turn.role().equals(ASSISTANT));
    }

    public static String roleOf(ChatMessage message) {
        if (!ROLE.matcher(message.getRole().strip()).matches()) {
            throw new InvalidInputException("role", "must be a word such as user or assistant");
        }
        return message.getRole().strip().toLowerCase(Locale.ROOT);
    }

    private static Turn turn(ChatMessage message) {
        String role = roleOf(message);
        return role.equals(ASSISTANT)
                ? split(message.getThinking(), message.getContent())
                : new Turn(role, message.getThinking(), message.getContent());
    }

    /** A closing tag that comes first ends a block that the chat template opened. */
    private static Turn split(String earlierThinking, String text) {
        Matcher tag = TAG.matcher(text);
        if (text.indexOf('<') < 0 || !tag.find()) {
            return new Turn(ASSISTANT, earlierThinking, text);
        }
        StringBuilder thinking = new StringBuilder(earlierThinking);
        StringBuilder output = new StringBuilder();
        boolean inside = !tag.group(1).isEmpty();
        int from = 0;
        do {
            if (inside != tag.group(1).isEmpty()) {
                (inside ? thinking.append('\n') : output).append(text, from, tag.start());
                from = tag.end();
                inside = !inside;
            }
        } while (tag.find());
        (inside ? thinking.append('\n') : output).append(text, from, text.length());
        String answer = inside ? "" : output.toString().strip();
        Matcher tagged = OUTPUT_TAGS.matcher(answer);
        // What stands outside a block that never closes is counted as thinking, so that no word escapes a length
        // penalty.
        String thought = (inside ? output + "\n" + thinking : thinking.toString()).strip();
        return new Turn(ASSISTANT, thought, tagged.matches() ? tagged.group(1).strip() : answer);
    }
}
