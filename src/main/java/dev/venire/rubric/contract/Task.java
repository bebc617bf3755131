package dev.venire.rubric.contract;

import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.ChatMessage;
import java.util.List;

/**
 * The task that a submission answers, and its reference answer. Either may be empty.
 *
 * @param prompt the task as text; a conversation is written out turn by turn
 */
public record Task(String prompt, String referenceAnswer) {
    public static Task of(String prompt, List<ChatMessage> messages, String referenceAnswer) {
        if (messages.isEmpty()) {
            return new Task(prompt, referenceAnswer);
        }
        if (!prompt.isEmpty()) {
            throw new InvalidInputException("task_messages", "cannot be given together with task_prompt");
        }
        List<String> turns = Fields.readEach(
                "task_messages",
                messages,
                message -> "[" + ParsedSubmission.roleOf(message) + "]\n" + message.getContent());
        return new Task(String.join("\n\n", turns), referenceAnswer);
    }

    /** Returns this task, with each part replaced by the other task's unless that is empty. */
    Task overriddenBy(Task other) {
        return new Task(
                other.prompt.isEmpty() ? prompt : other.prompt,
                other.referenceAnswer.isEmpty() ? referenceAnswer : other.referenceAnswer);
    }
}
