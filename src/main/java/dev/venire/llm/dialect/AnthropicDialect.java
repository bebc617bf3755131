package dev.venire.llm.dialect;

import static dev.venire.llm.dialect.ResponseDecoder.tokenCount;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.Reasoning;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.rubric.contract.ReferenceMaterial;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The dialect of Anthropic's Messages API. */
record AnthropicDialect(JudgeSettings judge) implements Dialect {
    @Override
    public String path(String basePath) {
        return (basePath.isEmpty() ? "/v1" : basePath) + "/messages";
    }

    @Override
    public Map<String, String> headers(@Nullable String key) {
        return key == null
                ? Map.of("anthropic-version", "2023-06-01")
                : Map.of("anthropic-version", "2023-06-01", "x-api-key", key);
    }

    @Override
    public ObjectNode parameters(int maxOutputTokens, @Nullable JsonNode schema) {
        ObjectNode body =
                JsonText.MAPPER.createObjectNode().put("model", judge.model()).put("max_tokens", maxOutputTokens);
        if (judge.temperature() != null) {
            body.put("temperature", judge.temperature());
        }
        if (judge.reasoning() instanceof Reasoning.Budget budget) {
            body.putObject("thinking").put("type", "enabled").put("budget_tokens", budget.tokens());
        } else if (judge.reasoning() instanceof Reasoning.Effort effort) {
            body.putObject("thinking").put("type", effort.isOff() ? "disabled" : "adaptive");
            if (!effort.isOff()) {
                body.withObjectProperty("output_config").put("effort", effort.level());
            }
        }
        if (schema != null) {
            body.withObjectProperty("output_config")
                    .putObject("format")
                    .put("type", "json_schema")
                    .set("schema", schema);
        }
        return body;
    }

    @Override
    public byte[] promptStart(PromptPrefix prefix) {
        return prefix.encoded(List.of(AnthropicDialect.class, usesExplicitCaching()), unused -> {
            JsonText json = JsonText.sizedFor(prefix).raw("\"system\":\"").escaped(prefix.instructions());
            json.raw("\",\"messages\":[{\"role\":\"user\",\"content\":");
            return ContentBlocks.write(json, prefix, usesExplicitCaching(), AnthropicDialect::writeAttachment)
                    .bytes();
        });
    }

    @Override
    public String promptEnd(PromptPrefix prefix) {
        return ContentBlocks.PROMPT_END;
    }

    @Override
    public Outcome decode(JsonNode body) {
        String stopReason = body.path("stop_reason").asText("");
        if (stopReason.equals("refusal")) {
            return Outcome.Fault.of(Kind.REFUSED, "the judge refused");
        } else if (stopReason.equals("model_context_window_exceeded")) {
            return Outcome.Fault.of(Kind.TOO_LONG, "the reply ran into the end of the context window");
        } else if (!body.path("content").isArray()) {
            return Outcome.Fault.of(Kind.OUTAGE, "the response is not a message");
        }
        return new Outcome.Reply(
                ResponseDecoder.joinTextBlocks(body.path("content")),
                stopReason.equals("max_tokens"),
                false,
                usage(body));
    }

    @Override
    public boolean usesExplicitCaching() {
        return judge.promptCache();
    }

    @Override
    public int reservedOutputTokens() {
        return judge.reasoning() instanceof Reasoning.Budget budget ? budget.tokens() : 0;
    }

    /** Tokens that are read from Anthropic's cache do not count against its rate limit. */
    @Override
    public int meteredTokens(Usage usage, int maxOutputTokens) {
        return usage.getInputTokens() - usage.getCachedInputTokens() + usage.getOutputTokens();
    }

    private static void writeAttachment(JsonText json, ReferenceMaterial.Attachment attachment) {
        json.raw("{\"type\":\"").raw(attachment.isPdf() ? "document" : "image");
        json.raw("\",\"source\":{\"type\":\"base64\",\"media_type\":\"").raw(attachment.mediaType());
        json.raw("\",\"data\":\"").base64(attachment.data()).raw("\"}");
    }

    /** Anthropic counts uncached input, cache reads and cache writes separately, so the input is their sum. */
    @Override
    public Usage usage(JsonNode body) {
        JsonNode reported = body.path("usage");
        int cacheRead = tokenCount(reported.path("cache_read_input_tokens"));
        int cacheWritten = tokenCount(reported.path("cache_creation_input_tokens"));
        return Usage.newBuilder()
                .setInputTokens(tokenCount(reported.path("input_tokens")) + cacheRead + cacheWritten)
                .setCachedInputTokens(cacheRead)
                .setCacheWriteTokens(cacheWritten)
                .setOutputTokens(tokenCount(reported.path("output_tokens")))
                .setReasoningTokens(
                        tokenCount(reported.path("output_tokens_details").path("thinking_tokens")))
                .build();
    }
}
