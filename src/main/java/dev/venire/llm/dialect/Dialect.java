package dev.venire.llm.dialect;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.call.RequestForm;
import dev.venire.v1.Usage;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The wire format of one provider API: how a judge's requests are written and how its responses are read.
 *
 * <p>To add an API:
 *
 * <ol>
 *   <li>Add a constant to {@link dev.venire.config.provider.Api}, which makes it a value of the {@code api} setting.
 *   <li>Implement this interface in this package. {@link AnthropicDialect} is a short example.
 *   <li>Return the new dialect from {@link #of}, which does not compile until it covers the new constant.
 *   <li>Teach the shared code whatever is new about the API's errors: {@link ResponseDecoder} finds the error in a
 *       body, and {@code llm.errors.ErrorClassifier} knows the error codes.
 *   <li>Check the rules that the settings have for each API. {@code HonouredSettings} says which it cannot honour.
 *       {@code JudgeSettings} has those on reasoning, and the body fields that {@code extra-body} may not set, which
 *       must include the API's prompt fields. {@code SpendingSettings} says which APIs report their own costs.
 *   <li>Add rows to the tables of {@code DialectTest} and {@code RecordedResponsesTest.aSyntheticResponseIsClassified},
 *       and describe the API in {@code docs/providers.md} and {@code docs/configuration.md}.
 * </ol>
 *
 * <p>A request body is one JSON object, which {@link RequestEncoder} joins from {@link #parameters},
 * {@link #promptStart}, the question and {@link #promptEnd}. It is built in pieces so that the calls of one grade can
 * share the bytes of a large prompt. A dialect does no I/O: connections, retries and rate limits are handled for it.
 */
public interface Dialect {
    static Dialect of(JudgeSettings judge) {
        SentSettings sent = new SentSettings(judge);
        return switch (judge.provider().api()) {
            case OPENAI, OPENROUTER, AZURE, SIMULATED -> new OpenAiDialect(judge, sent);
            case ANTHROPIC -> new AnthropicDialect(judge, sent);
            case GEMINI -> new GeminiDialect(judge, sent);
        };
    }

    /** The path to post to, given the path of the provider's base URL without a trailing slash. */
    String path(String basePath);

    /** The header that carries the API key, if there is one, and any others that the API needs. */
    Map<String, String> headers(@Nullable String key);

    /** The fields of the request body other than the prompt, such as the model and the temperature. */
    ObjectNode parameters(RequestForm form, int maxOutputTokens, @Nullable JsonNode schema);

    /**
     * The JSON text of the prompt's fields, ending inside the string that the question is appended to, as in
     * <code>"messages":[{"role":"user","content":"...</code>. Cache it with {@link PromptPrefix#encoded}, under a
     * key that no other dialect uses.
     */
    byte[] promptStart(RequestForm form, PromptPrefix prefix);

    /** The JSON text that follows the question and closes all that {@link #promptStart} left open. */
    String promptEnd(RequestForm form, PromptPrefix prefix);

    /** Reads the body of a successful response. {@link ResponseDecoder} has already dealt with error objects. */
    Outcome decode(JsonNode body);

    /** Reads the token counts, and the cost if it is reported, from the body of any response, even an error. */
    Usage usage(JsonNode body);

    /** Whether requests mark their prefixes for caching, at a provider that caches only those and charges for it. */
    default boolean usesExplicitCaching() {
        return false;
    }

    /** The number that the limit on output tokens must exceed, because the API reserves that many for reasoning. */
    default int reservedOutputTokens() {
        return 0;
    }

    /** How many tokens the provider counts against its tokens-per-minute limit for a call. */
    default int meteredTokens(Usage usage, int maxOutputTokens) {
        return usage.getInputTokens() + usage.getOutputTokens();
    }
}
