package dev.venire.rubric.template;

import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Contract.ThinkingFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an assistant's raw text. There is one reader for each {@code thinking_format}. */
public enum TemplateReader {
    TAGS,
    OPENED,
    NONE;

    private static final Pattern THINK_TAG = Pattern.compile("<(/?)think(?:ing)?>", Pattern.CASE_INSENSITIVE);
    private static final Pattern OUTPUT_TAGS = Pattern.compile("(?is)<output>(.*)</output>");

    public static TemplateReader of(ThinkingFormat format) {
        return switch (format) {
            case THINKING_FORMAT_UNSPECIFIED, TAGS -> TAGS;
            case OPENED -> OPENED;
            case NONE -> NONE;
            case UNRECOGNIZED -> throw new InvalidInputException("thinking_format", "must be TAGS, OPENED or NONE");
        };
    }

    /** Returns the reader for responses to this prompt. Under TAGS, a prompt may end by opening the thinking. */
    public TemplateReader after(String prompt) {
        return this == TAGS && prompt.stripTrailing().endsWith("<think>") ? OPENED : this;
    }

    /** Returns the reader for a message whose thinking came in a field of its own, and so is no longer open. */
    public TemplateReader afterThinking() {
        return this == OPENED ? TAGS : this;
    }

    public AssistantText read(String raw) {
        String text = this == OPENED ? "<think>" + raw : raw;
        Matcher tag = THINK_TAG.matcher(text);
        if (this == NONE || text.indexOf('<') < 0 || !tag.find()) {
            return AssistantText.plain(text);
        }
        StringBuilder thinking = new StringBuilder();
        StringBuilder output = new StringBuilder();
        boolean inThinking = !tag.group(1).isEmpty();
        int from = 0;
        do {
            if (inThinking != tag.group(1).isEmpty()) {
                (inThinking ? thinking.append('\n') : output).append(text, from, tag.start());
                from = tag.end();
                inThinking = !inThinking;
            }
        } while (tag.find());
        (inThinking ? thinking.append('\n') : output).append(text, from, text.length());
        String answer = inThinking ? "" : output.toString().strip();
        Matcher tagged = OUTPUT_TAGS.matcher(answer);
        String thought = (inThinking ? output + "\n" + thinking : thinking.toString()).strip();
        String shown = tagged.matches() ? tagged.group(1).strip() : answer;
        return new AssistantText(thought, shown, shown, false);
    }
}
