package dev.venire.rubric.schema;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;

/**
 * Writes a JSON value as a text that only equal values share: neither the order of keys nor a number's spelling counts.
 * A hash set of such texts stays fast when hash codes collide, because strings can be ordered and trees cannot.
 */
final class CanonicalText {
    private CanonicalText() {}

    static String of(JsonNode value) {
        StringBuilder text = new StringBuilder();
        append(value, text);
        return text.toString();
    }

    private static void append(JsonNode value, StringBuilder text) {
        if (value.isObject()) {
            text.append('{');
            value.propertyStream().sorted(Map.Entry.comparingByKey()).forEachOrdered(member -> {
                appendString(member.getKey(), text);
                append(member.getValue(), text);
            });
            text.append('}');
        } else if (value.isArray()) {
            text.append('[');
            value.forEach(item -> append(item, text));
            text.append(']');
        } else if (value.isTextual()) {
            appendString(value.textValue(), text);
        } else {
            text.append(value.isNumber() ? value.decimalValue().stripTrailingZeros() : value.asText())
                    .append(',');
        }
    }

    private static void appendString(String string, StringBuilder text) {
        text.append(string.length()).append(':').append(string);
    }
}
