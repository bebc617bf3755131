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

/**
 * A validated submission, with its thinking separated from its output. A submission that is not a conversation becomes
 * a single turn of the assistant.
 */
public record ParsedSubmission(List<Turn> turns, boolean isConversation, ParsedEvidence evidence) {
    private static final String ASSISTANT = "assistant";
    private static final Pattern THINK_TAG = Pattern.compile("<(/?)think(?:ing)?>", Pattern.CASE_INSENSITIVE);
    private static final Pattern OUTPUT_TAGS = Pattern.compile("(?is)<output>(.*)</output>");
    private static final Pattern ROLE = Pattern.compile("[\\w -]{1,40}");

    /** One message of a conversation. */
    public record Turn(String role, String thinking, String output) {}

    public static ParsedSubmission of(Submission submission) {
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
                    Fields.readEach("messages", submission.getMessagesList(), ParsedSubmission::turn), true, evidence);
        }
        Turn turn = hasParts
                ? new Turn(ASSISTANT, submission.getThinking(), submission.getOutput())
                : splitThinking("", submission.getText());
        return new ParsedSubmission(List.of(turn), false, evidence);
    }

    public ParsedSubmission withTurns(List<Turn> newTurns) {
        return new ParsedSubmission(newTurns, isConversation, evidence);
    }

    /** The assistant's last output, which code checks look at. */
    public String finalOutput() {
        return assistantTurns()
                .reduce((earlier, later) -> later)
                .map(Turn::output)
                .orElse("");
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

    private static Turn turn(ChatMessage message) {
        String role = roleOf(message);
        return role.equals(ASSISTANT)
                ? splitThinking(message.getThinking(), message.getContent())
                : new Turn(role, message.getThinking(), message.getContent());
    }

    /**
     * Splits an assistant's text at its think tags. If the first tag is a closing one, the chat template opened the
     * block, so the text before it is thinking.
     */
    private static Turn splitThinking(String earlierThinking, String text) {
        Matcher tag = THINK_TAG.matcher(text);
        if (text.indexOf('<') < 0 || !tag.find()) {
            return new Turn(ASSISTANT, earlierThinking, text);
        }
        StringBuilder thinking = new StringBuilder(earlierThinking);
        StringBuilder output = new StringBuilder();
        boolean inThinking = !tag.group(1).isEmpty();
        int from = 0;
        do {
            if (inThinking != tag.group(1).isEmpty()) {
                (inThinking ? thinking.append('\n') : output).append(text, from, tag.start());
                from = tag.end();
                inThinking = !inThinking;
            }
        } while (tag.find());
        (inThinking ? thinking.append('\n') : output).append(text, from, text.length());
        String answer = inThinking ? "" : output.toString().strip();
        Matcher tagged = OUTPUT_TAGS.matcher(answer);
        // If a block never closes, the text outside it also counts as thinking, so that no word escapes a length
        // penalty.
        String thought = (inThinking ? output + "\n" + thinking : thinking.toString()).strip();
        return new Turn(ASSISTANT, thought, tagged.matches() ? tagged.group(1).strip() : answer);
    }
}
