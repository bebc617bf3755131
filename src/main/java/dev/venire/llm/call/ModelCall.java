package dev.venire.llm.call;

import dev.venire.llm.limit.Priority;
import org.jspecify.annotations.Nullable;

/**
 * One thing to ask a model: a shared prefix, then a question of its own.
 *
 * @param schema the JSON schema of the reply, if one is to be sent
 * @param retry whether a failed attempt may be followed by another
 */
public record ModelCall(
        PromptPrefix prefix,
        String question,
        @Nullable String schema,
        int maxOutputTokens,
        Priority priority,
        boolean retry) {}
