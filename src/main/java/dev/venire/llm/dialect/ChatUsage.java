package dev.venire.llm.dialect;

import static dev.venire.llm.dialect.ResponseDecoder.tokenCount;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.primitives.Doubles;
import dev.venire.v1.Usage;
import java.util.Optional;

/**
 * Reads the {@code usage} object of a chat completion. Its servers agree on {@code prompt_tokens} and
 * {@code completion_tokens}, and each reports caching, reasoning and cost in its own way.
 */
record ChatUsage(JsonNode reported) {
    /** xAI reports a cost as a whole number of these. */
    private static final double TICKS_PER_DOLLAR = 1e10;

    /** A larger cost of one call is taken for a fault of the server. It would overflow the sum of a run. */
    private static final double MAX_CALL_DOLLARS = 10_000;

    /**
     * Reads the tokens, and the cost if the server reports all of it.
     *
     * @param priced whether the judge has a configured price
     */
    Usage read(boolean priced) {
        Usage.Builder usage = Usage.newBuilder();
        readInput(usage);
        readOutput(usage);
        // Gateways report 0 for a model whose price they do not know. OpenRouter, which says is_byok, means it.
        cost().filter(dollars ->
                        dollars > 0 || !priced || reported.path("is_byok").isBoolean())
                .ifPresent(usage::setCostUsd);
        return usage.build();
    }

    private void readInput(Usage.Builder usage) {
        JsonNode details = reported.path("prompt_tokens_details");
        int prompt = largest(reported.path("prompt_tokens"), reported.path("input_tokens"));
        // Gateways to Claude pass on its fields, and some also leave them out of the prompt's count, as Claude does.
        int claudeRead = tokenCount(reported.path("cache_read_input_tokens"));
        int claudeWritten = tokenCount(reported.path("cache_creation_input_tokens"));
        int input = claudeRead + claudeWritten > prompt ? prompt + claudeRead + claudeWritten : prompt;
        int read = largest(
                details.path("cached_tokens"),
                reported.path("prompt_cache_hit_tokens"), // DeepSeek
                reported.path("cached_tokens")); // Moonshot
        int cached = Math.min(input, Math.max(read, claudeRead));
        int written = Math.max(tokenCount(details.path("cache_write_tokens")), claudeWritten);
        usage.setInputTokens(input).setCachedInputTokens(cached).setCacheWriteTokens(Math.min(input, written));
    }

    /** xAI, Gemini and Vertex leave reasoning out of {@code completion_tokens}, and count it in the total. */
    private void readOutput(Usage.Builder usage) {
        int completion = largest(reported.path("completion_tokens"), reported.path("output_tokens"));
        int reasoning = largest(
                reported.path("completion_tokens_details").path("reasoning_tokens"), reported.path("reasoning_tokens"));
        int total = tokenCount(reported.path("total_tokens"));
        int output = total == 0 && reasoning > completion
                ? completion + reasoning
                : Math.max(completion, total - usage.getInputTokens());
        usage.setOutputTokens(output).setReasoningTokens(Math.min(output, Math.max(reasoning, output - completion)));
    }

    /**
     * With the user's own key at a backend, OpenRouter's {@code cost} is only its fee, and the backend bills the rest.
     * Otherwise it reports the same upstream cost, but {@code cost} includes it.
     */
    private Optional<Double> cost() {
        Optional<Double> charged = dollars(reported.path("cost"), 1)
                .or(() -> dollars(reported.path("cost").path("total_cost"), 1))
                .or(() -> dollars(reported.path("cost_in_usd_ticks"), TICKS_PER_DOLLAR));
        Optional<Double> upstream = dollars(reported.path("cost_details").path("upstream_inference_cost"), 1);
        JsonNode flag = reported.path("is_byok");
        boolean ownKey = flag.isBoolean() ? flag.asBoolean() : upstream.orElse(0.0) > charged.orElse(0.0);
        return ownKey ? upstream.filter(bill -> bill > 0).map(bill -> bill + charged.orElse(0.0)) : charged;
    }

    /** Reads an amount from a number or a string. It is empty unless it could be a cost. */
    private static Optional<Double> dollars(JsonNode amount, double unitsPerDollar) {
        Double units = amount.isNumber() ? Double.valueOf(amount.asDouble()) : null;
        return Optional.ofNullable(amount.isTextual() ? Doubles.tryParse(amount.asText()) : units)
                .map(number -> number / unitsPerDollar)
                .filter(dollars -> dollars >= 0 && dollars <= MAX_CALL_DOLLARS);
    }

    private static int largest(JsonNode... counts) {
        int largest = 0;
        for (JsonNode count : counts) {
            largest = Math.max(largest, tokenCount(count));
        }
        return largest;
    }
}
