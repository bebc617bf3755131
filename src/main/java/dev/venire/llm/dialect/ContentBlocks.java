package dev.venire.llm.dialect;

import dev.venire.llm.call.PromptPrefix;
import dev.venire.rubric.contract.ReferenceMaterial;
import java.util.function.BiConsumer;

/** Writes a prompt prefix as a list of content blocks, in the format that Chat Completions and Anthropic share. */
final class ContentBlocks {
    /** Closes the question's string and block, the list of blocks, the message and the list of messages. */
    static final String PROMPT_END = "\"}]}]";

    private static final String CACHE_MARK = ",\"cache_control\":{\"type\":\"ephemeral\"}";

    private ContentBlocks() {}

    /**
     * Writes the blocks of the task and the submission, and starts a text block for the question.
     *
     * @param withInstructions whether the first block holds the instructions, in place of a system message
     * @param markForCache whether to add cache breakpoints. One goes after the task, which other rollouts share.
     *     Another goes after the submission, if other criteria will reuse it.
     * @param attachmentWriter writes an attachment's block, without its closing brace
     */
    static JsonText write(
            JsonText json,
            PromptPrefix prefix,
            boolean withInstructions,
            boolean markForCache,
            BiConsumer<JsonText, ReferenceMaterial.Attachment> attachmentWriter) {
        json.raw('[');
        if (withInstructions) {
            startTextBlock(json).leadingInstructions(prefix).raw("\"},");
        }
        int remaining = prefix.task().size();
        for (PromptPrefix.Part part : prefix.task()) {
            if (part instanceof PromptPrefix.TextPart text) {
                startTextBlock(json).escaped(text.text()).raw('"');
            } else if (part instanceof PromptPrefix.FilePart attached) {
                attachmentWriter.accept(json, attached.attachment());
            }
            json.raw(--remaining == 0 && markForCache ? CACHE_MARK : "").raw("},");
        }
        startTextBlock(json)
                .escaped(prefix.submission())
                .raw('"')
                .raw(markForCache && prefix.isReused() ? CACHE_MARK : "")
                .raw("},");
        return startTextBlock(json);
    }

    private static JsonText startTextBlock(JsonText json) {
        return json.raw("{\"type\":\"text\",\"text\":\"");
    }
}
