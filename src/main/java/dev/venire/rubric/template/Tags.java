package dev.venire.rubric.template;

import static dev.venire.rubric.template.Marker.Kind.ASSISTANT_TURN;
import static dev.venire.rubric.template.Marker.Kind.CALL_END;
import static dev.venire.rubric.template.Marker.Kind.CALL_START;
import static dev.venire.rubric.template.Marker.Kind.FUNCTION_END;
import static dev.venire.rubric.template.Marker.Kind.LAST_CALL_START;
import static dev.venire.rubric.template.Marker.Kind.RESULT_END;
import static dev.venire.rubric.template.Marker.Kind.RESULT_START;
import static dev.venire.rubric.template.Marker.Kind.THINKING_END;
import static dev.venire.rubric.template.Marker.Kind.THINKING_START;
import static dev.venire.rubric.template.Marker.Kind.TOOL_TURN;
import static dev.venire.rubric.template.Marker.Kind.USER_TURN;
import static dev.venire.rubric.template.Marker.Kind.USER_TURN_END;

import com.google.common.base.Ascii;
import dev.venire.rubric.template.Marker.Kind;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The tags and special tokens of the common chat templates, except harmony's. A new family is added here. */
final class Tags {
    static final int MAX_LENGTH = 80;

    private static final Map<String, Kind> KINDS = new HashMap<>();

    static {
        // Qwen and Hermes. Most other families share the first line, and GLM shares all three.
        thinking("<think>", "</think>");
        call("<tool_call>", "</tool_call>");
        result("<tool_response>", "</tool_response>");
        // Tags that prompts ask for.
        thinking("<thinking>", "</thinking>");
        call("<tool_calls>", "</tool_calls>");
        call("<function_calls>", "</function_calls>");
        // Qwen3-Coder and Llama. The opening tag holds the function's name.
        KINDS.put("</function>", FUNCTION_END);
        // DeepSeek R1, V3 and V3.1.
        call("<｜tool▁calls▁begin｜>", "<｜tool▁calls▁end｜>");
        call("<｜tool▁call▁begin｜>", "<｜tool▁call▁end｜>");
        result("<｜tool▁outputs▁begin｜>", "<｜tool▁outputs▁end｜>");
        result("<｜tool▁output▁begin｜>", "<｜tool▁output▁end｜>");
        KINDS.put("<｜User｜>", USER_TURN);
        KINDS.put("<｜Assistant｜>", ASSISTANT_TURN);
        // DeepSeek V3.2 and later.
        call("<｜DSML｜function_calls>", "</｜DSML｜function_calls>");
        call("<｜DSML｜tool_calls>", "</｜DSML｜tool_calls>");
        call("<｜DSML｜ calls>", "</｜DSML｜ calls>");
        result("<function_results>", "</function_results>");
        result("<tool_result>", "</tool_result>");
        // Mistral and Magistral.
        thinking("[THINK]", "[/THINK]");
        KINDS.put("[TOOL_CALLS]", LAST_CALL_START);
        result("[TOOL_RESULTS]", "[/TOOL_RESULTS]");
        KINDS.put("[INST]", USER_TURN);
        KINDS.put("[/INST]", USER_TURN_END);
        // Llama.
        KINDS.put("<|python_tag|>", LAST_CALL_START);
        // Gemma 4. Its thinking starts with a channel's name.
        KINDS.put("<channel|>", THINKING_END);
        call("<|tool_call>", "<tool_call|>");
        result("<|tool_response>", "<tool_response|>");
        // GLM and Phi.
        KINDS.put("<|user|>", USER_TURN);
        KINDS.put("<|assistant|>", ASSISTANT_TURN);
        KINDS.put("<|observation|>", TOOL_TURN);
        // Kimi.
        thinking("◁think▷", "◁/think▷");
        call("<|tool_calls_section_begin|>", "<|tool_calls_section_end|>");
        call("<|tool_call_begin|>", "<|tool_call_end|>");
        // Seed and MiniMax.
        thinking("<seed:think>", "</seed:think>");
        call("<seed:tool_call>", "</seed:tool_call>");
        call("<minimax:tool_call>", "</minimax:tool_call>");
    }

    /** The tokens that a role's name follows, in ChatML, Llama, Gemma, Kimi and Seed. */
    private static final Set<String> HEADER_STARTS = Set.of(
            "<|im_start|>",
            "<|start_header_id|>",
            "<start_of_turn>",
            "<|turn>",
            "<|im_user|>",
            "<|im_assistant|>",
            "<|im_system|>",
            "<seed:bos>");

    private static final Pattern ROLE =
            Pattern.compile(" ?(?:(?<assistant>assistant|model)|(?<tool>tool|ipython)|\\w{0,20})"
                    + "(?:<\\|(?:end_header_id|im_middle|im_sep)\\|>)?");

    private static final String GEMMA_THINKING = "<|channel>thought";

    private Tags() {}

    /** Returns the marker that starts at this opening bracket, if there is one. */
    static @Nullable Marker at(String text, int start) {
        int end = endOfTag(text, start);
        if (end < 0) {
            return null;
        }
        String tag = text.substring(start, end);
        Kind kind = KINDS.get(isThinkTag(tag) ? Ascii.toLowerCase(tag) : tag);
        if (kind != null) {
            return new Marker(kind, start, end);
        } else if (tag.startsWith("<function=")) {
            return new Marker(CALL_START, start, end);
        } else if (text.startsWith(GEMMA_THINKING, start)) {
            return new Marker(THINKING_START, start, start + GEMMA_THINKING.length());
        }
        return HEADER_STARTS.contains(tag) ? header(text, start, end) : null;
    }

    /** Whether a closing tag of thinking is of the same family as the opening one. */
    static boolean closes(String opening, String closing) {
        if (opening.equals(GEMMA_THINKING)) {
            return closing.equals("<channel|>");
        }
        return isThinkTag(opening)
                ? isThinkTag(closing)
                : closing.replace("/", "").equals(opening);
    }

    /** Whether this is one of the think tags that prompts ask for, and that models therefore write in either case. */
    private static boolean isThinkTag(String tag) {
        return tag.regionMatches(true, tag.startsWith("</") ? 2 : 1, "think", 0, "think".length()) && tag.endsWith(">");
    }

    private static int endOfTag(String text, int start) {
        char opening = text.charAt(start);
        char closing = opening == '<' ? '>' : opening == '[' ? ']' : '▷';
        int limit = Math.min(text.length(), start + MAX_LENGTH);
        for (int i = start + 1; i < limit && text.charAt(i) != opening; i++) {
            if (text.charAt(i) == closing) {
                return i + 1;
            }
        }
        return -1;
    }

    private static @Nullable Marker header(String text, int start, int roleStart) {
        Matcher role = ROLE.matcher(text).region(roleStart, text.length());
        // A token that no role follows is only a header where the text was cut off, and then it is an end token.
        if (!role.lookingAt() || role.group().isBlank()) {
            return null;
        }
        Kind kind =
                role.group("assistant") != null ? ASSISTANT_TURN : role.group("tool") != null ? TOOL_TURN : USER_TURN;
        return new Marker(kind, start, role.end());
    }

    private static void thinking(String opening, String closing) {
        KINDS.putAll(Map.of(opening, THINKING_START, closing, THINKING_END));
    }

    private static void call(String opening, String closing) {
        KINDS.putAll(Map.of(opening, CALL_START, closing, CALL_END));
    }

    private static void result(String opening, String closing) {
        KINDS.putAll(Map.of(opening, RESULT_START, closing, RESULT_END));
    }
}
