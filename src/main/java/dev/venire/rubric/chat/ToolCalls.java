package dev.venire.rubric.chat;

import static dev.venire.rubric.chat.JsonValues.first;
import static dev.venire.rubric.chat.JsonValues.text;
import static dev.venire.rubric.chat.JsonValues.textOf;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.json.ProtoJson;
import java.util.Set;

/**
 * Writes a tool call as the line that judges see. Its id and the spacing and escapes of its arguments are left out, so
 * that the same call gives the same prompt in every form.
 */
final class ToolCalls {
    private static final Set<String> NOT_ARGUMENTS =
            Set.of("type", "id", "call_id", "status", "result", "output", "error");

    private ToolCalls() {}

    static String describe(JsonNode call) {
        if (!call.isObject()) {
            return line("", call);
        }
        JsonNode wrapped = first(call, "function", "custom");
        JsonNode function = wrapped.isObject() ? wrapped : call;
        // Inspect has the name under `function`.
        String name = text(function, "name", "function");
        return name.isEmpty()
                ? line(text(call, "type"), details(function))
                : line(name, first(function, "arguments", "input", "args", "parameters"));
    }

    private static String line(String name, JsonNode arguments) {
        return ("Tool call: " + name + " " + textOf(parsed(arguments))).strip();
    }

    /** A provider's own tools, such as web search, have no name, and each has its own members for its arguments. */
    private static JsonNode details(JsonNode call) {
        ObjectNode details = JsonNodeFactory.instance.objectNode();
        call.propertyStream()
                .filter(member -> !NOT_ARGUMENTS.contains(member.getKey()) && !JsonValues.isAbsent(member.getValue()))
                .forEach(member -> details.set(member.getKey(), member.getValue()));
        return details;
    }

    /** A model may write arguments that are not JSON. Judges see those as they are. */
    private static JsonNode parsed(JsonNode arguments) {
        try {
            JsonNode parsed = arguments.isTextual() ? ProtoJson.parseEmbedded(arguments.asText()) : arguments;
            return parsed.isContainerNode() ? parsed : arguments;
        } catch (InvalidInputException notJson) {
            return arguments;
        }
    }
}
