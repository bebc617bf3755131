package dev.venire.rubric.contract;

import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.v1.ChatMessage;
import java.util.List;
import java.util.stream.Stream;

/**
 * The task that a submission answers, and its reference answers. Either may be empty.
 *
 * @param prompt the task as text; a conversation is written out turn by turn
 * @param referenceAnswers the {@code reference_answer} followed by the {@code reference_answers}, without repeats
 */
public record Task(String prompt, List<String> referenceAnswers) {
    public static Task of(String prompt, List<ChatMessage> messages, String answer, List<String> moreAnswers) {
        return new Task(promptOf(prompt, messages), answersOf(answer, moreAnswers));
    }

    /** Returns this task, with each part replaced by the other task's unless that is empty. */
    Task overriddenBy(Task other) {
        return new Task(
                other.prompt.isEmpty() ? prompt : other.prompt,
                other.referenceAnswers.isEmpty() ? referenceAnswers : other.referenceAnswers);
    }

    int length() {
        return prompt.length()
                + referenceAnswers.stream().mapToInt(String::length).sum();
    }

    private static String promptOf(String prompt, List<ChatMessage> messages) {
        if (messages.isEmpty()) {
            return prompt;
        }
        if (!prompt.isEmpty()) {
            throw new InvalidInputException("task_messages", "cannot be given together with task_prompt");
        }
        List<String> turns = Fields.readEach(
                "task_messages",
                messages,
                message -> "[" + ParsedSubmission.roleOf(message) + "]\n" + message.getContent());
        return String.join("\n\n", turns);
    }

    private static List<String> answersOf(String answer, List<String> moreAnswers) {
        List<String> first = answer.isEmpty() ? List.of() : List.of(answer);
        if (moreAnswers.isEmpty()) {
            return first;
        }
        Limits.checkCount("reference_answers", moreAnswers.size(), Limits.MAX_REFERENCE_ANSWERS);
        List<String> rest = Fields.readEach("reference_answers", moreAnswers, each -> {
            if (each.isBlank()) {
                throw new InvalidInputException("", "is blank");
            }
            return each;
        });
        return Stream.concat(first.stream(), rest.stream()).distinct().toList();
    }
}
