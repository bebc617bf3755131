package dev.venire.llm.dialect;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.v1.Usage;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How one judge's calls look on the wire of one API. */
public interface Dialect {
    static Dialect of(JudgeSettings judge) {
        return switch (judge.provider().api()) {
            case OPENAI, OPENROUTER, AZURE, SIMULATED -> new OpenAiDialect(judge);
            case ANTHROPIC -> new AnthropicDialect(judge);
            case GEMINI -> new GeminiDialect(judge);
        };
    }

    /** The path to post to, given that of the base URL. */
    String path(String base);

    /** The headers that carry the key, and any others that the API needs. */
    Map<String, String> headers(@Nullable String key);

    /** The members of the body other than the prompt. */
    ObjectNode parameters(int maxOutputTokens, @Nullable JsonNode schema);

    /** The members that hold the prompt, up to the open string into which the question goes. */
    byte[] opening(PromptPrefix prefix);

    /** What closes those members after the question. */
    String closing(PromptPrefix prefix);

    /** Reads a successful response that holds no error object. */
    Outcome decode(JsonNode body);

    /** The tokens, and the cost if it is reported, of any response. */
    Usage usage(JsonNode body);

    /** Whether the provider caches only the prefixes that it is asked to, and charges for that. */
    default boolean cachesOnRequest() {
        return false;
    }

    /** What a call counts for against the provider's tokens per minute. */
    default int meteredTokens(Usage usage, int maxOutputTokens) {
        return usage.getInputTokens() + usage.getOutputTokens();
    }
}
