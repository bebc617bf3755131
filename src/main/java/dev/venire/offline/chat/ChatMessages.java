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

/** Text or a conversation, as datasets and trainers write them. */
public final class ChatMessages {
    private ChatMessages() {}

    /** A message's content may be a list of text parts. Its tool calls are written out after it. */
    public static List<ChatMessage> read(String place, JsonNode messages) {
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

    /** Text, a conversation, or our own object. */
    public static Submission submission(JsonNode given) {
        Submission.Builder submission = Submission.newBuilder();
        if (given.isArray()) {
            return submission.addAllMessages(read("", given)).build();
        }
        return given.isObject()
                ? ProtoJson.read(given, Submission.getDefaultInstance()).orThrow()
                : submission.setText(textOf(given)).build();
    }

    public static GradeRequest.Builder withTask(GradeRequest.Builder request, String place, JsonNode task) {
        return task.isArray()
                ? request.addAllTaskMessages(read(place, task))
                : request.setTaskPrompt(Fields.one(place, () -> textOf(task)));
    }

    public static String textOf(JsonNode content) {
        if (content.isArray()) {
            return content.valueStream()
                    .map(part -> textOf(part.has("text") ? part.get("text") : part))
                    .collect(joining("\n"));
        } else if (content.isObject()) {
            throw new InvalidInputException("", "holds something other than text, which judges could not be shown");
        }
        return Unicode.wellFormed(NumberText.textOf(content));
    }
}
