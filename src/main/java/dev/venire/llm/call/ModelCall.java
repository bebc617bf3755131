package dev.venire.llm.call;

import dev.venire.llm.limit.Priority;
import org.jspecify.annotations.Nullable;

/**
 * One request to a model. Its prompt is a prefix that other calls share, followed by its own question.
 *
 * @param schema the JSON schema of the reply, or null to send none
 * @param retryAllowed whether a failed attempt may be retried
 */
public record ModelCall(
        PromptPrefix prefix,
        String question,
        @Nullable String schema,
        int maxOutputTokens,
        Priority priority,
        boolean retryAllowed) {}
