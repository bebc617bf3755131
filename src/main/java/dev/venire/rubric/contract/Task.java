package dev.venire.rubric.contract;

import dev.venire.rubric.chat.Attachment;
import dev.venire.rubric.chat.ChatReader;
import dev.venire.rubric.chat.Message;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.v1.ChatMessage;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The task that a submission answers, and its reference answers. Either may be empty.
 *
 * @param prompt the task as text; a conversation is written out turn by turn
 * @param referenceAnswers the {@code reference_answer} followed by the {@code reference_answers}, without repeats
 * @param attachments the images and files in the conversation, which the prompt refers to by name
 */
public record Task(String prompt, List<String> referenceAnswers, List<Attachment> attachments) {
    public static Task of(String prompt, List<ChatMessage> messages, String answer, List<String> moreAnswers) {
        List<String> answers = Fields.readLabel(() -> answersOf(answer, moreAnswers));
        if (messages.isEmpty()) {
            return new Task(prompt, answers, List.of());
        }
        if (!prompt.isEmpty()) {
            throw new InvalidInputException("task_messages", "cannot be given together with task_prompt");
        }
        List<Message> turns = ChatReader.read("task_messages", messages);
        return new Task(
                turns.stream()
                        .map(turn -> "[" + turn.speaker() + "]\n" + turn.text())
                        .collect(Collectors.joining("\n\n")),
                answers,
                turns.stream().flatMap(turn -> turn.attachments().stream()).toList());
    }

    /** Returns this task, with each part replaced by the other task's unless that is empty. */
    Task overriddenBy(Task other) {
        Task asked = other.prompt.isEmpty() ? this : other;
        return new Task(
                asked.prompt,
                other.referenceAnswers.isEmpty() ? referenceAnswers : other.referenceAnswers,
                asked.attachments);
    }

    int length() {
        return prompt.length()
                + referenceAnswers.stream().mapToInt(String::length).sum()
                + attachments.stream().mapToInt(each -> each.base64().length()).sum();
    }

    /** Returns the attachments as judges are sent them, or throws if one cannot be sent. */
    List<ReferenceMaterial> materials() {
        if (attachments.size() > Limits.MAX_REFERENCES) {
            throw new InvalidInputException(
                    "task_messages", "has more attachments than the limit of " + Limits.MAX_REFERENCES);
        }
        return attachments.stream().map(Task::materialOf).toList();
    }

    private static ReferenceMaterial materialOf(Attachment attachment) {
        return attachment
                .data()
                .flatMap(data -> ReferenceMaterial.Attachment.mediaTypeOf(data)
                        .map(type -> new ReferenceMaterial.Attachment(attachment.name(), type, data)))
                .orElseThrow(
                        () -> new InvalidInputException(
                                "task_messages",
                                "judges cannot be shown " + attachment.name()
                                        + ", and Venire fetches no URL or path. Put a PNG,"
                                        + " JPEG, GIF, WebP or PDF file in the message as base64, or else give the task as text"));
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
