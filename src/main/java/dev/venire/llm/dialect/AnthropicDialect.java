package dev.venire.llm.dialect;

import static dev.venire.llm.dialect.ResponseDecoder.tokenCount;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.Platform;
import dev.venire.config.provider.Price;
import dev.venire.config.provider.Reasoning;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.call.RequestFeature;
import dev.venire.llm.call.RequestForm;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.rubric.contract.ReferenceMaterial;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The dialect of Anthropic's Messages API, which Bedrock and Vertex also serve. */
record AnthropicDialect(JudgeSettings judge, SentSettings sent) implements Dialect {
    private static final String HEADER_VERSION = "2023-06-01";

    /** The version that Anthropic's own client puts in the body, where the model is part of the path. */
    private static final String BODY_VERSION = "2026-10-21";

    /** What the encoding of a prompt prefix depends on. */
    private record Layout(boolean systemMessage, boolean cacheMarks) {}

    @Override
    public String path(String basePath) {
        if (isOn(Platform.VERTEX)) {
            return VertexPath.of(basePath, "anthropic", judge.model(), "rawPredict");
        } else if (isAtBedrockRuntime()) {
            return "/model/" + HttpEndpoint.urlEncode(judge.model()) + "/invoke";
        } else if (isOn(Platform.BEDROCK) && (basePath.isEmpty() || basePath.endsWith("/anthropic"))) {
            return (basePath.isEmpty() ? "/anthropic" : basePath) + "/v1/messages";
        }
        return (basePath.isEmpty() ? "/v1" : basePath) + "/messages";
    }

    @Override
    public Map<String, String> headers(@Nullable String key) {
        Map<String, String> headers = new HashMap<>(KeyHeader.of(judge.provider(), "x-api-key", key));
        if (!hasModelInPath()) {
            headers.put("anthropic-version", HEADER_VERSION);
        }
        return headers;
    }

    @Override
    public ObjectNode parameters(RequestForm form, int maxOutputTokens, @Nullable JsonNode schema) {
        ObjectNode body = hasModelInPath()
                ? JsonText.MAPPER.createObjectNode().put("anthropic_version", BODY_VERSION)
                : JsonText.MAPPER.createObjectNode().put("model", judge.model());
        body.put("max_tokens", maxOutputTokens);
        sent.temperature(form).ifPresent(temperature -> body.put("temperature", temperature));
        Reasoning reasoning = sent.reasoning(form);
        if (reasoning instanceof Reasoning.Budget budget) {
            body.putObject("thinking").put("type", "enabled").put("budget_tokens", budget.tokens());
        } else if (reasoning.isOff()) {
            // Sonnet 5.5 has another name for it, since it still thinks between tool calls. A judge makes none.
            body.putObject("thinking").put("type", judge.model().contains("sonnet-5-5") ? "between_tools" : "disabled");
        } else if (reasoning instanceof Reasoning.Effort effort) {
            body.putObject("thinking").put("type", "adaptive");
            body.putObject("output_config").put("effort", effort.level());
        }
        if (schema != null && form.allows(RequestFeature.JSON_SCHEMA)) {
            body.withObjectProperty("output_config")
                    .putObject("format")
                    .put("type", "json_schema")
                    .set("schema", schema);
        }
        return body;
    }

    @Override
    public byte[] promptStart(RequestForm form, PromptPrefix prefix) {
        return prefix.encoded(
                new Layout(sent.hasSystemMessage(form), sent.marksPrefixes(form)), layout -> messages(prefix, layout));
    }

    @Override
    public String promptEnd(RequestForm form, PromptPrefix prefix) {
        return ContentBlocks.PROMPT_END;
    }

    @Override
    public Outcome decode(JsonNode body) {
        String stopReason = body.path("stop_reason").asText("");
        if (stopReason.equals("refusal")) {
            return Outcome.Fault.of(Kind.REFUSED, "the judge refused");
        } else if (stopReason.equals("model_context_window_exceeded")) {
            return Outcome.Fault.of(Kind.TOO_LONG, "the reply ran into the end of the context window");
        } else if (stopReason.equals("schema_enforcement_failed")) {
            // The text is to be discarded, and an empty reply is asked for again without the schema.
            return new Outcome.Reply("", false, false, usage(body));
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
        return sent.marksPrefixes(RequestForm.AS_CONFIGURED);
    }

    @Override
    public int reservedOutputTokens() {
        return sent.reasoning(RequestForm.AS_CONFIGURED) instanceof Reasoning.Budget budget ? budget.tokens() : 0;
    }

    /** Tokens that are read from Anthropic's cache do not count against its rate limit. */
    @Override
    public int meteredTokens(Usage usage, int maxOutputTokens) {
        return usage.getInputTokens() - usage.getCachedInputTokens() + usage.getOutputTokens();
    }

    private boolean isOn(Platform platform) {
        return judge.provider().hosting().platform() == platform;
    }

    /** Bedrock's runtime host serves Claude at a route of its own, unless the base URL names another. */
    private boolean isAtBedrockRuntime() {
        return isOn(Platform.BEDROCK)
                && judge.provider().baseUrls().stream()
                        .allMatch(url -> url.getRawAuthority().contains("bedrock-runtime")
                                && url.getRawPath().length() <= 1);
    }

    private boolean hasModelInPath() {
        return isOn(Platform.VERTEX) || isAtBedrockRuntime();
    }

    private static byte[] messages(PromptPrefix prefix, Layout layout) {
        JsonText json = JsonText.sizedFor(prefix);
        if (layout.systemMessage()) {
            json.raw("\"system\":\"").escaped(prefix.instructions()).raw("\",");
        }
        json.raw("\"messages\":[{\"role\":\"user\",\"content\":");
        return ContentBlocks.write(
                        json, prefix, !layout.systemMessage(), layout.cacheMarks(), AnthropicDialect::writeAttachment)
                .bytes();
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
        Usage usage = Usage.newBuilder()
                .setInputTokens(tokenCount(reported.path("input_tokens")) + cacheRead + cacheWritten)
                .setCachedInputTokens(cacheRead)
                .setCacheWriteTokens(cacheWritten)
                .setOutputTokens(tokenCount(reported.path("output_tokens")))
                .setReasoningTokens(
                        tokenCount(reported.path("output_tokens_details").path("thinking_tokens")))
                .build();
        // A usage has no field for writes that last an hour, so they have to be priced here.
        int hourWrites = tokenCount(reported.path("cache_creation").path("ephemeral_1h_input_tokens"));
        Price price = judge.price();
        return price == null || hourWrites == 0
                ? usage
                : usage.toBuilder()
                        .setCostUsd(price.costOf(usage) + price.surchargeForHourWrites(hourWrites))
                        .build();
    }
}
