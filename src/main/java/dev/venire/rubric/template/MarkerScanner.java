package dev.venire.rubric.template;

import dev.venire.rubric.template.Marker.Kind;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the markers of a text in one pass. It looks closer only at the few characters that can start one, and then at a
 * bounded number of characters. Whether a marker counts where it stands is for {@link TextSplitter} to say.
 */
final class MarkerScanner {
    private static final String ASSISTANT = "assistant";
    private static final List<String> BARE_ROLES = List.of("user", "tool");

    /** Matches what is left of Mistral's {@code [TOOL_CALLS]name[ARGS]{"key": …}} without its special tokens. */
    private static final Pattern STRIPPED_MISTRAL_CALL =
            Pattern.compile("(?!json\\{)[a-z_][\\w-]{1,63}+(?=\\{\"\\w{1,64}+\":)");

    /** Older Mistral templates write a list of calls, and straight after it an object for each result. */
    private static final String STRIPPED_MISTRAL_RESULT = "}]{\"content\": ";

    private static final Pattern STRIPPED_MISTRAL_RESULT_END = Pattern.compile(", \"call_id\": \"\\w{9}\"}");

    private final String text;
    private int position;
    private boolean hasHarmonyTokens;
    private boolean hasStrippedMistralResult;

    MarkerScanner(String text) {
        this.text = text;
    }

    /** Returns the next marker, or null at the end of the text. */
    @Nullable
    Marker next() {
        Marker marker = position == 0 ? opening() : null;
        int at = position;
        for (; marker == null && at < text.length(); at++) {
            marker = markerAt(at);
        }
        position = marker == null ? at : marker.end();
        return marker;
    }

    /** Returns a marker that can only be told from ordinary text because the text starts with it. */
    private @Nullable Marker opening() {
        Matcher call = STRIPPED_MISTRAL_CALL.matcher(text);
        Marker header = HarmonyHeaders.strippedFirst(text);
        return header == null && call.lookingAt() ? new Marker(Kind.LAST_CALL_START, 0, call.end()) : header;
    }

    private @Nullable Marker markerAt(int at) {
        return switch (text.charAt(at)) {
            case '<' -> tagOrHarmonyHeader(at);
            case '[', '◁' -> Tags.at(text, at);
            case 'a' -> text.startsWith(ASSISTANT, at) ? strippedAssistantHeader(at) : null;
            case '=' -> at - 3 >= position && text.startsWith(" to=", at - 3) ? strippedHarmonyResult(at - 3) : null;
            case '\n' -> bareHeaderEndingAt(at);
            case '}' -> strippedMistralResult(at);
            case ',' -> hasStrippedMistralResult ? strippedMistralResultEnd(at) : null;
            default -> null;
        };
    }

    private @Nullable Marker tagOrHarmonyHeader(int at) {
        Marker header = HarmonyHeaders.withTokensAt(text, at);
        hasHarmonyTokens |= header != null;
        return header == null ? Tags.at(text, at) : header;
    }

    /** A text that has harmony's tokens was not stripped, so the same letters without them are ordinary text. */
    private @Nullable Marker strippedHarmonyResult(int at) {
        return hasHarmonyTokens ? null : HarmonyHeaders.strippedResultAt(text, at);
    }

    /** Llama has no line break before a header, so the role's name may run on from the turn before it. */
    private @Nullable Marker strippedAssistantHeader(int at) {
        int end = at + ASSISTANT.length();
        if (end == text.length() || text.charAt(end) == '\n') {
            boolean isHeader = startsLine(at) || (text.charAt(at - 1) != ' ' && text.startsWith("\n\n", end));
            return isHeader ? new Marker(Kind.BARE_ASSISTANT_TURN, at, end) : null;
        }
        return hasHarmonyTokens ? null : HarmonyHeaders.strippedAt(text, at);
    }

    private @Nullable Marker bareHeaderEndingAt(int end) {
        for (String role : BARE_ROLES) {
            int start = end - role.length();
            if (start >= position && text.startsWith(role, start) && startsLine(start)) {
                return new Marker(Kind.BARE_USER_TURN, start, end);
            }
        }
        int start = end - "ipython".length();
        boolean followsCall =
                start > position && text.startsWith("ipython\n\n", start) && "})]".indexOf(text.charAt(start - 1)) >= 0;
        return followsCall ? new Marker(Kind.BARE_TOOL_TURN, start, end) : null;
    }

    private boolean startsLine(int at) {
        return at == 0 || text.charAt(at - 1) == '\n' || text.charAt(at - 1) == '>';
    }

    private @Nullable Marker strippedMistralResult(int at) {
        if (!text.startsWith(STRIPPED_MISTRAL_RESULT, at)) {
            return null;
        }
        hasStrippedMistralResult = true;
        return new Marker(Kind.RESULT_START, at, at + STRIPPED_MISTRAL_RESULT.length());
    }

    private @Nullable Marker strippedMistralResultEnd(int at) {
        Matcher end = STRIPPED_MISTRAL_RESULT_END.matcher(text).region(at, text.length());
        return end.lookingAt() ? new Marker(Kind.RESULT_END, at, end.end()) : null;
    }
}
