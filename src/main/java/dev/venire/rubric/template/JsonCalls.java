package dev.venire.rubric.template;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.venire.support.input.Limits;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Recognises tool calls that have no marker, as Llama writes them, and Mistral without its special tokens: JSON objects
 * with a {@code name} and {@code arguments} or {@code parameters}.
 */
public final class JsonCalls {
    private static final Pattern JSON = Pattern.compile("(?s)\\s*+(?:```\\w*+\\s++)?+(?<json>[{\\[].*?)(?:```\\s*+)?+");

    /** Values are only skipped, so a long one costs nothing. */
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNumberLength(Limits.MAX_MESSAGE_BYTES)
                    .maxNameLength(Limits.MAX_MESSAGE_BYTES)
                    .build())
            .build();

    private final JsonParser json;

    /** Whether the parser is inside a call whose name and arguments have both been met. */
    private boolean insideCall;

    private JsonCalls(JsonParser json) {
        this.json = json;
    }

    /** Whether a text is nothing but calls, perhaps in a list or a fence. The last one may be cut off. */
    public static boolean isOnlyCalls(String text) {
        Matcher found = JSON.matcher(text);
        if (!found.lookingAt() || !text.contains("\"name\"") || !found.matches()) {
            return false;
        }
        // Llama puts semicolons between calls. In a string, the space that replaces one makes no difference.
        String calls = found.group("json").replace(';', ' ');
        try (JsonParser json = FACTORY.createParser(calls)) {
            return new JsonCalls(json).readAll(calls.length());
        } catch (IOException unreadable) {
            return false;
        }
    }

    private boolean readAll(int length) {
        try {
            return readCalls();
        } catch (IOException malformed) {
            return insideCall && json.currentLocation().getCharOffset() >= length;
        }
    }

    /** Reads calls up to the end of their list or of the text. */
    private boolean readCalls() throws IOException {
        boolean found = false;
        while (json.nextToken() != null && !json.hasToken(JsonToken.END_ARRAY)) {
            found = readCallOrList();
            if (!found) {
                return false;
            }
        }
        return found;
    }

    private boolean readCallOrList() throws IOException {
        if (json.getParsingContext().getNestingDepth() > Limits.MAX_NESTING) {
            return false;
        }
        return json.hasToken(JsonToken.START_ARRAY) ? readCalls() : json.hasToken(JsonToken.START_OBJECT) && readCall();
    }

    private boolean readCall() throws IOException {
        boolean hasName = false;
        boolean hasArguments = false;
        boolean wrapsCall = false;
        while (json.nextToken() == JsonToken.FIELD_NAME) {
            String key = json.currentName();
            JsonToken value = json.nextToken();
            switch (key) {
                case "name" -> hasName = value == JsonToken.VALUE_STRING;
                case "arguments", "parameters" -> hasArguments = !value.isNumeric();
                case "function", "function_call", "tool_calls" -> {
                    wrapsCall = readCallOrList();
                    if (!wrapsCall) {
                        return false;
                    }
                }
                case "type", "id", "call_id", "index" -> {}
                default -> {
                    return false;
                }
            }
            insideCall = hasName && hasArguments;
            json.skipChildren();
        }
        insideCall = false;
        return wrapsCall || (hasName && hasArguments);
    }
}
