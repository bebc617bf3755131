package dev.venire.rubric.submission;

import com.google.common.primitives.Booleans;
import dev.venire.rubric.evidence.ParsedEvidence;
import dev.venire.rubric.template.AssistantText;
import dev.venire.rubric.template.TemplateReader;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.ChatMessage;
import dev.venire.v1.Submission;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A validated submission, with its thinking separated from its output. A submission that is not a conversation becomes
 * a single turn of the assistant.
 */
public record ParsedSubmission(List<Turn> turns, boolean isConversation, ParsedEvidence evidence) {
    private static final String ASSISTANT = "assistant";
    private static final Pattern ROLE = Pattern.compile("[\\w -]{1,40}");

    /**
     * One message of a conversation.
     *
     * @param output what judges see, which includes tool calls
     * @param reply what code checks see, which does not
     * @param endsInToolCall whether a tool call follows the reply
     */
    public record Turn(String role, String thinking, String output, String reply, boolean endsInToolCall) {
        public Turn(String role, String thinking, String output) {
            this(role, thinking, output, output, false);
        }

        /** Appends tool calls, written out as judges should see them, with any line break that sets them apart. */
        public Turn withToolCalls(String calls) {
            return new Turn(role, thinking, output + calls, reply, true);
        }
    }

    /** Parses a submission that has no contract, by the default thinking format. */
    public static ParsedSubmission of(Submission submission) {
        return of(submission, TemplateReader.TAGS);
    }

    public static ParsedSubmission of(Submission submission, TemplateReader reader) {
        boolean hasParts =
                !submission.getThinking().isEmpty() || !submission.getOutput().isEmpty();
        boolean conversation = submission.getMessagesCount() > 0;
        if (Booleans.countTrue(!submission.getText().isEmpty(), hasParts, conversation) > 1) {
            throw new InvalidInputException("", "takes only one of: text, thinking with output, or messages");
        }
        ParsedEvidence evidence = submission.hasEvidence()
                ? Fields.read("evidence", () -> ParsedEvidence.of(submission.getEvidence()))
                : ParsedEvidence.NONE;
        if (conversation) {
            return new ParsedSubmission(
                    Fields.readEach("messages", submission.getMessagesList(), message -> turn(message, reader)),
                    true,
                    evidence);
        }
        Turn turn = hasParts
                ? new Turn(ASSISTANT, submission.getThinking(), submission.getOutput())
                : assistantTurn("", reader.read(submission.getText()));
        return new ParsedSubmission(List.of(turn), false, evidence);
    }

    public ParsedSubmission withTurns(List<Turn> newTurns) {
        return new ParsedSubmission(newTurns, isConversation, evidence);
    }

    /** The assistant's last reply, which code checks look at. */
    public String finalOutput() {
        return lastAssistantTurn().map(Turn::reply).orElse("");
    }

    /** Whether the assistant went on to call a tool after its final output, and so had not finished. */
    public boolean endsInToolCall() {
        return lastAssistantTurn().filter(Turn::endsInToolCall).isPresent();
    }

    public Stream<Turn> assistantTurns() {
        return turns.stream().filter(turn -> turn.role().equals(ASSISTANT));
    }

    public static String roleOf(ChatMessage message) {
        if (!ROLE.matcher(message.getRole().strip()).matches()) {
            throw new InvalidInputException("role", "must be a word such as user or assistant");
        }
        return message.getRole().strip().toLowerCase(Locale.ROOT);
    }

    private Optional<Turn> lastAssistantTurn() {
        return assistantTurns().reduce((earlier, later) -> later);
    }

    private static Turn turn(ChatMessage message, TemplateReader reader) {
        String role = roleOf(message);
        String thinking = message.getThinking();
        return role.equals(ASSISTANT)
                ? assistantTurn(
                        thinking, (thinking.isEmpty() ? reader : reader.afterThinking()).read(message.getContent()))
                : new Turn(role, thinking, message.getContent());
    }

    private static Turn assistantTurn(String earlierThinking, AssistantText text) {
        String thinking =
                text.thinking().isEmpty() ? earlierThinking : (earlierThinking + "\n" + text.thinking()).strip();
        return new Turn(ASSISTANT, thinking, text.output(), text.reply(), text.endsInToolCall());
    }
}
