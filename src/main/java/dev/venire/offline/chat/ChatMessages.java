package dev.venire.offline.chat;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.offline.rows.LenientObject;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.NumberText;
import dev.venire.support.input.Unicode;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.ChatMessage;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import java.util.List;

/** Converts the JSON that datasets and trainers use for plain text and chat messages into submissions and tasks. */
public final class ChatMessages {
    private ChatMessages() {}

    /**
     * Reads a list of messages. A message's content may be a list of text parts. Its tool calls are appended as text.
     */
    private static List<ChatMessage> readMessages(String place, JsonNode messages) {
        return LenientObject.list(
                place,
                messages,
                message -> ChatMessage.newBuilder()
                        .setRole(message.requireText("role"))
                        .setContent(textOf(message.get("content"))
                                + (message.get("tool_calls").isEmpty()
                                        ? ""
                                        : "\nTool calls: " + message.get("tool_calls")))
                        .setThinking(message.text("thinking", "reasoning", "reasoning_content")
                                .orElse(""))
                        .build());
    }

    /** Reads a submission from text, from a list of messages, or from an object in Venire's own format. */
    public static Submission submission(JsonNode node) {
        Submission.Builder submission = Submission.newBuilder();
        if (node.isArray()) {
            return submission.addAllMessages(readMessages("", node)).build();
        }
        return node.isObject()
                ? ProtoJson.read(node, Submission.getDefaultInstance()).orThrow()
                : submission.setText(textOf(node)).build();
    }

    /** Sets the request's task from text or a list of messages. Errors name {@code place} as the field. */
    public static GradeRequest.Builder withTask(GradeRequest.Builder request, String place, JsonNode task) {
        return task.isArray()
                ? request.addAllTaskMessages(readMessages(place, task))
                : request.setTaskPrompt(Fields.read(place, () -> textOf(task)));
    }

    /** Returns the text of a message's content, which is a single value or a list of text parts. */
    public static String textOf(JsonNode content) {
        if (content.isArray()) {
            return content.valueStream()
                    .map(part -> textOf(part.has("text") ? part.get("text") : part))
                    .collect(joining("\n"));
        } else if (content.isObject()) {
            throw new InvalidInputException("", "holds something other than text, which judges could not be shown");
        }
        return Unicode.toWellFormed(NumberText.textOf(content));
    }
}
