package dev.venire.app.trainers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.venire.offline.chat.ChatMessages;
import dev.venire.support.input.Fields;
import dev.venire.v1.ChatMessage;
import dev.venire.v1.Submission;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Converts the input and output items of OpenAI's Responses API, which NeMo Gym sends, to chat messages. */
final class ResponseItems {
    private ResponseItems() {}

    static List<ChatMessage> task(JsonNode request) {
        List<ChatMessage> messages = new ArrayList<>();
        if (request.hasNonNull("instructions")) {
            messages.add(message("system", request.get("instructions")).build());
        }
        JsonNode input = request.path("input");
        messages.addAll(
                input.isArray()
                        ? Fields.readEach("input", input, ResponseItems::toMessage)
                        : List.of(message("user", input).build()));
        return messages;
    }

    /**
     * Converts the output items. A plain answer is graded as it would be in a file, and output that uses tools is
     * graded as a conversation.
     */
    static Submission submission(JsonNode output) {
        List<ChatMessage> messages = Fields.readEach("", output, ResponseItems::toMessage);
        if (output.valueStream()
                .anyMatch(item -> !Set.of("message", "reasoning")
                        .contains(item.path("type").asText("message")))) {
            return Submission.newBuilder().addAllMessages(messages).build();
        }
        String thinking = messages.stream().map(ChatMessage::getThinking).collect(Collectors.joining());
        String text = messages.stream()
                .map(ChatMessage::getContent)
                .filter(content -> !content.isEmpty())
                .collect(Collectors.joining("\n\n"));
        return (thinking.isEmpty()
                        ? Submission.newBuilder().setText(text)
                        : Submission.newBuilder().setThinking(thinking).setOutput(text))
                .build();
    }

    private static ChatMessage toMessage(JsonNode item) {
        String type = item.path("type").asText("message");
        ChatMessage.Builder assistant = ChatMessage.newBuilder().setRole("assistant");
        return (switch (type) {
                    case "message" -> message(item.path("role").asText("assistant"), item.path("content"));
                    case "reasoning" ->
                        assistant.setThinking(textOf(item.path("summary")) + textOf(item.path("content")));
                    case "function_call" ->
                        assistant.setContent(
                                "Tool call: " + textOf(item.path("name")) + " " + textOf(item.path("arguments")));
                    case "function_call_output" -> message("tool", item.path("output"));
                    default -> message("tool", TextNode.valueOf(item.toString()));
                })
                .build();
    }

    private static ChatMessage.Builder message(String role, JsonNode content) {
        return ChatMessage.newBuilder().setRole(role).setContent(textOf(content));
    }

    private static String textOf(JsonNode content) {
        return content.isArray()
                ? content.valueStream()
                        .map(part -> ChatMessages.textOf(
                                part.has("refusal") ? part.get("refusal") : part.has("text") ? part.get("text") : part))
                        .collect(Collectors.joining("\n"))
                : ChatMessages.textOf(content);
    }
}
