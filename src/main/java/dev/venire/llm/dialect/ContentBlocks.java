package dev.venire.llm.dialect;

import dev.venire.llm.call.PromptPrefix;
import dev.venire.rubric.contract.ReferenceMaterial;
import java.util.function.BiConsumer;

/** Writes a prefix as a list of content blocks, in the shape that Chat Completions and Anthropic's Messages share. */
final class ContentBlocks {
    static final String CLOSING = "\"}]}]";

    private static final String CACHE_MARK = ",\"cache_control\":{\"type\":\"ephemeral\"}";

    private ContentBlocks() {}

    /**
     * Marks, if asked to, the end of the task, which other rollouts share, and the end of the submission, if other
     * criteria will.
     *
     * @param file writes an attachment's block, without its closing brace
     */
    static JsonText write(
            JsonText json, PromptPrefix prefix, boolean mark, BiConsumer<JsonText, ReferenceMaterial.Attachment> file) {
        json.raw('[');
        int left = prefix.task().size();
        for (PromptPrefix.Part part : prefix.task()) {
            if (part instanceof PromptPrefix.Text text) {
                openText(json).text(text.text()).raw('"');
            } else if (part instanceof PromptPrefix.File attached) {
                file.accept(json, attached.attachment());
            }
            json.raw(--left == 0 && mark ? CACHE_MARK : "").raw("},");
        }
        openText(json)
                .text(prefix.submission())
                .raw('"')
                .raw(mark && prefix.isReused() ? CACHE_MARK : "")
                .raw("},");
        return openText(json);
    }

    private static JsonText openText(JsonText json) {
        return json.raw("{\"type\":\"text\",\"text\":\"");
    }
}
