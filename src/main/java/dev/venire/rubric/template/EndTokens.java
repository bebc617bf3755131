package dev.venire.rubric.template;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Removes what a tokenizer leaves at the end of a turn: end tokens, padding, and the header of an empty next turn. */
final class EndTokens {
    private static final String ROLE = "(?:user|assistant|system|model|tool|ipython)?";

    private static final String KNOWN_TOKENS = String.join(
            "|",
            "<\\|(?:im_end|im_sep|im_middle|endoftext|end_of_text|end|return|call|eot_id|eom_id|eot|eom)\\|>",
            "<\\|(?:end_header_id|pad|vision_pad|finetune_right_pad_id|user|assistant|observation)\\|>",
            "<｜(?:end▁of▁sentence|▁pad▁)｜>",
            "<(?:/s|eos|pad|end_of_turn|turn\\||seed:eos|seed:pad)>",
            "<\\|(?:im_start|start|start_header_id|im_user|im_assistant)\\|>" + ROLE,
            "<(?:start_of_turn|\\|turn|seed:bos)>" + ROLE);

    private static final Pattern KNOWN = Pattern.compile(KNOWN_TOKENS);
    private static final Pattern ANY = Pattern.compile(KNOWN_TOKENS + "|<(?:[|｜]?[\\w▁]{2,40}[|｜]|\\|\\w{2,40})>");

    /** Matches the tokens with which Llama and gpt-oss end a turn to wait for a tool. */
    private static final Pattern AWAITS_TOOL = Pattern.compile("<\\|(?:eom_id|eom|call)\\|>");

    private EndTokens() {}

    /** Whether a text's end tokens say that it is a tool call. */
    static boolean awaitTool(String text) {
        return AWAITS_TOOL.matcher(text).find(stripAny(text).length());
    }

    /** Removes the tokens of known templates. Judges see any others, since a model could write words in that shape. */
    static String stripKnown(String text) {
        return strip(text, KNOWN);
    }

    /** Removes whatever has the shape of a special token, so that an unknown template's does not spoil an answer. */
    static String stripAny(String text) {
        return strip(text, ANY);
    }

    private static String strip(String text, Pattern tokens) {
        int end = text.length();
        while (true) {
            int last = end;
            while (last > 0 && Character.isWhitespace(text.charAt(last - 1))) {
                last--;
            }
            int start = lastTagStart(text, last);
            if (start < 0 || !isToken(text, start, last, tokens)) {
                return text.substring(0, end);
            }
            end = start;
        }
    }

    private static int lastTagStart(String text, int end) {
        for (int i = end - 1; i >= Math.max(0, end - Tags.MAX_LENGTH); i--) {
            if (text.charAt(i) == '<') {
                return i;
            }
        }
        return -1;
    }

    private static boolean isToken(String text, int start, int end, Pattern tokens) {
        Matcher token = tokens.matcher(text).region(start, end);
        return token.matches() && !endsStrikethrough(text, start);
    }

    /** Whether this is HTML's {@code </s>}. A start token that opens a turn of Mistral's is not its opening tag. */
    private static boolean endsStrikethrough(String text, int start) {
        if (!text.startsWith("</s>", start)) {
            return false;
        }
        int previous = text.lastIndexOf("s>", start) - 1;
        return text.startsWith("<s>", previous) && !text.startsWith("<s>[INST]", previous);
    }
}
