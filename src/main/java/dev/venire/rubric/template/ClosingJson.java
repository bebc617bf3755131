package dev.venire.rubric.template;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import java.io.IOException;

/**
 * The JSON value that a text ends with. If a reply is that value, a marker in one of its strings is plain text. It is
 * found from the end, so that a text is parsed once however many replies it has.
 *
 * @param wrapperStart where the white space, fence or output tag before the value starts
 */
record ClosingJson(int wrapperStart, int start, int end) {
    private static final ClosingJson NONE = new ClosingJson(0, 0, 0);
    private static final String FENCE = "```";

    private static final JsonFactory STRICT = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    static ClosingJson of(String text) {
        int end = before(text, before(text, EndTokens.stripAny(text).length(), "</output>"), FENCE);
        int start = valueStart(text, end);
        if (start < 0 || !isJson(text.substring(start, end))) {
            return NONE;
        }
        return new ClosingJson(before(text, fenceStart(text, start), "<output>"), start, end);
    }

    /** Whether this value is the whole of the reply that starts here, and has the marker inside it. */
    boolean holds(Marker marker, int replyStart) {
        return wrapperStart <= replyStart && replyStart <= start && start <= marker.start() && marker.start() < end;
    }

    /** Returns the place of the bracket or quote that pairs with the one before {@code end}, or -1. */
    private static int valueStart(String text, int end) {
        int depth = 0;
        boolean inString = false;
        for (int i = end - 1; i >= 0; i--) {
            char letter = text.charAt(i);
            if (letter == '"' && !isEscaped(text, i)) {
                inString = !inString;
            } else if (!inString && (letter == '}' || letter == ']')) {
                depth++;
            } else if (!inString && (letter == '{' || letter == '[')) {
                depth--;
            }
            if (depth <= 0 && !inString) {
                return i < end - 1 ? i : -1;
            }
        }
        return -1;
    }

    private static boolean isEscaped(String text, int quote) {
        int start = quote;
        while (start > 0 && text.charAt(start - 1) == '\\') {
            start--;
        }
        return (quote - start) % 2 == 1;
    }

    private static boolean isJson(String value) {
        try (JsonParser json = STRICT.createParser(value)) {
            return json.nextToken() != null && json.skipChildren().nextToken() == null;
        } catch (IOException malformed) {
            return false;
        }
    }

    /** Returns where the fence that opens just before the value starts, or else where the value does. */
    private static int fenceStart(String text, int valueStart) {
        int language = beforeSpace(text, valueStart);
        while (language > 0 && Character.isLetterOrDigit(text.charAt(language - 1))) {
            language--;
        }
        return text.startsWith(FENCE, language - FENCE.length()) ? language - FENCE.length() : valueStart;
    }

    /** Steps back over the wrapper, if it is there, and over the white space around it. */
    private static int before(String text, int end, String wrapper) {
        int last = beforeSpace(text, end);
        return text.startsWith(wrapper, last - wrapper.length()) ? beforeSpace(text, last - wrapper.length()) : last;
    }

    private static int beforeSpace(String text, int end) {
        int last = end;
        while (last > 0 && Character.isWhitespace(text.charAt(last - 1))) {
            last--;
        }
        return last;
    }
}
