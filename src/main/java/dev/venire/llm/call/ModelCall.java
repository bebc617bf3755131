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
        boolean retryAllowed,
        RequestForm form) {
    /** A call in the form that the judge's settings give. Its client puts it in the form that the provider takes. */
    public ModelCall(
            PromptPrefix prefix,
            String question,
            @Nullable String schema,
            int maxOutputTokens,
            Priority priority,
            boolean retryAllowed) {
        this(prefix, question, schema, maxOutputTokens, priority, retryAllowed, RequestForm.AS_CONFIGURED);
    }

    public ModelCall withMaxOutputTokens(int tokens) {
        return new ModelCall(prefix, question, schema, tokens, priority, retryAllowed, form);
    }

    public ModelCall withForm(RequestForm otherForm) {
        return new ModelCall(prefix, question, schema, maxOutputTokens, priority, retryAllowed, otherForm);
    }

    public int estimatedInputTokens() {
        return prefix.estimatedTokens() + TokenEstimates.estimate(question.length());
    }
}
