package dev.venire.rubric.contract;

import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.ChatMessage;
import java.util.List;

/**
 * What was asked, and what a good answer is.
 *
 * @param prompt the task as text, with a conversation written out
 */
public record Task(String prompt, String referenceAnswer) {
    public static Task of(String prompt, List<ChatMessage> messages, String referenceAnswer) {
        if (messages.isEmpty()) {
            return new Task(prompt, referenceAnswer);
        }
        if (!prompt.isEmpty()) {
            throw new InvalidInputException("task_messages", "cannot be given together with task_prompt");
        }
        List<String> turns = Fields.each(
                "task_messages",
                messages,
                message -> "[" + ParsedSubmission.roleOf(message) + "]\n" + message.getContent());
        return new Task(String.join("\n\n", turns), referenceAnswer);
    }

    /** This task, with whatever the other one supplies in place of its own. */
    Task overriddenBy(Task other) {
        return new Task(
                other.prompt.isEmpty() ? prompt : other.prompt,
                other.referenceAnswer.isEmpty() ? referenceAnswer : other.referenceAnswer);
    }
}
