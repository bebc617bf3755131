package dev.venire.llm.dialect;

import static dev.venire.llm.dialect.ResponseDecoder.tokenCount;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.config.provider.Api;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.Reasoning;
import dev.venire.config.provider.SimulationSettings;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.rubric.contract.ReferenceMaterial;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The dialect of the Chat Completions API: OpenAI, Azure, OpenRouter, vLLM, SGLang, Ollama and llama.cpp. */
record OpenAiDialect(JudgeSettings judge) implements Dialect {
    private static final String ROUTE = "/chat/completions";

    /** The formats of the user message. Some servers accept only a string, so blocks are sent only when needed. */
    private enum ContentFormat {
        STRING,
        BLOCKS,
        CACHE_MARKED_BLOCKS
    }

    @Override
    public String path(String basePath) {
        String version = judge.provider().apiVersion();
        String root = basePath;
        if (isApi(Api.AZURE) && (basePath.isEmpty() || basePath.equals("/openai"))) {
            root = version == null ? "/openai/v1" : "/openai/deployments/" + HttpEndpoint.urlEncode(judge.model());
        }
        return root
                + (root.endsWith(ROUTE) ? "" : ROUTE)
                + (version == null ? "" : "?api-version=" + HttpEndpoint.urlEncode(version));
    }

    @Override
    public Map<String, String> headers(@Nullable String key) {
        if (key == null) {
            return Map.of();
        }
        return isApi(Api.AZURE) ? Map.of("api-key", key) : Map.of("authorization", "Bearer " + key);
    }

    @Override
    public ObjectNode parameters(int maxOutputTokens, @Nullable JsonNode schema) {
        ObjectNode body = JsonText.MAPPER.createObjectNode().put("model", judge.model());
        body.put(judge.provider().outputCapField().name().toLowerCase(Locale.ROOT), maxOutputTokens);
        if (judge.temperature() != null) {
            body.put("temperature", judge.temperature());
        }
        if (schema != null) {
            ObjectNode format = body.putObject("response_format").put("type", "json_schema");
            format.putObject("json_schema")
                    .put("name", "vote")
                    .put("strict", true)
                    .set("schema", schema);
        }
        if (isApi(Api.OPENROUTER)) {
            return withOpenRouterParameters(body);
        } else if (judge.reasoning() instanceof Reasoning.Effort effort) {
            body.put("reasoning_effort", effort.level());
        } else if (judge.reasoning() instanceof Reasoning.Budget budget) {
            body.put("thinking_token_budget", budget.tokens());
        }
        return body;
    }

    @Override
    public byte[] promptStart(PromptPrefix prefix) {
        return prefix.encoded(contentFormat(prefix), format -> messages(prefix, format));
    }

    @Override
    public String promptEnd(PromptPrefix prefix) {
        return contentFormat(prefix) == ContentFormat.STRING ? "\"}]" : ContentBlocks.PROMPT_END;
    }

    @Override
    public boolean usesExplicitCaching() {
        return isApi(Api.OPENROUTER) && judge.promptCache() && judge.model().startsWith("anthropic/");
    }

    /** OpenAI and Azure meter a call when it arrives, and count no fewer tokens than its output limit. */
    @Override
    public int meteredTokens(Usage usage, int maxOutputTokens) {
        return Math.max(
                Dialect.super.meteredTokens(usage, maxOutputTokens),
                judge.provider().isHostedByOpenAi() ? maxOutputTokens : 0);
    }

    private boolean isApi(Api api) {
        return judge.provider().api() == api;
    }

    /**
     * Adds OpenRouter's own parameters. The first two turn off its defaults of dropping parameters that a backend lacks
     * and of cutting the middle out of long prompts.
     */
    private ObjectNode withOpenRouterParameters(ObjectNode body) {
        body.putObject("provider").put("require_parameters", true);
        body.putArray("plugins").addObject().put("id", "context-compression").put("enabled", false);
        if (judge.reasoning() instanceof Reasoning.Effort effort) {
            body.putObject("reasoning").put("effort", effort.level());
        } else if (judge.reasoning() instanceof Reasoning.Budget budget) {
            body.putObject("reasoning").put("max_tokens", budget.tokens());
        }
        return body;
    }

    private ContentFormat contentFormat(PromptPrefix prefix) {
        if (usesExplicitCaching()) {
            return ContentFormat.CACHE_MARKED_BLOCKS;
        }
        return prefix.hasFiles() ? ContentFormat.BLOCKS : ContentFormat.STRING;
    }

    private static byte[] messages(PromptPrefix prefix, ContentFormat format) {
        JsonText json = JsonText.sizedFor(prefix)
                .raw("\"messages\":[{\"role\":\"system\",\"content\":\"")
                .escaped(prefix.instructions());
        json.raw("\"},{\"role\":\"user\",\"content\":");
        if (format != ContentFormat.STRING) {
            return ContentBlocks.write(
                            json, prefix, format == ContentFormat.CACHE_MARKED_BLOCKS, OpenAiDialect::writeAttachment)
                    .bytes();
        }
        json.raw('"');
        prefix.task().forEach(part -> json.escaped(((PromptPrefix.TextPart) part).text()));
        return json.escaped(prefix.submission()).bytes();
    }

    private static void writeAttachment(JsonText json, ReferenceMaterial.Attachment attachment) {
        if (attachment.isPdf()) {
            json.raw("{\"type\":\"file\",\"file\":{\"filename\":\"")
                    .escaped(attachment.name())
                    .raw("\",\"file_data\":\"");
        } else {
            json.raw("{\"type\":\"image_url\",\"image_url\":{\"url\":\"");
        }
        json.raw("data:")
                .raw(attachment.mediaType())
                .raw(";base64,")
                .base64(attachment.data())
                .raw("\"}");
    }

    @Override
    public Outcome decode(JsonNode body) {
        JsonNode choice = body.path("choices").path(0);
        JsonNode message = choice.path("message");
        String finishReason = choice.path("finish_reason").asText("");
        String refusal = message.path("refusal").asText("");
        if (finishReason.equals("content_filter") || !refusal.isBlank()) {
            String cause = refusal.isBlank() ? "a content filter stopped the reply" : "the judge refused: " + refusal;
            return Outcome.Fault.of(Kind.REFUSED, cause);
        }
        if (finishReason.equals("error") || finishReason.equals("abort")) {
            return Outcome.Fault.of(Kind.OUTAGE, "the reply ended with finish_reason " + finishReason);
        }
        if (!message.isObject()) {
            return Outcome.Fault.of(Kind.OUTAGE, "the response is not a chat completion");
        }
        boolean simulated = body.path("system_fingerprint").asText("").equals(SimulationSettings.SYSTEM_FINGERPRINT);
        return new Outcome.Reply(
                replyText(message.path("content")), finishReason.endsWith("length"), simulated, usage(body));
    }

    private static String replyText(JsonNode content) {
        if (!content.isArray()) {
            return content.isObject() ? content.toString() : content.asText("");
        }
        return ResponseDecoder.joinTextBlocks(content);
    }

    @Override
    public Usage usage(JsonNode body) {
        JsonNode reported = body.path("usage");
        int input = tokenCount(reported.path("prompt_tokens"));
        int completion = tokenCount(reported.path("completion_tokens"));
        // Gemini's compatible endpoint includes reasoning tokens only in total_tokens.
        int output = Math.max(completion, tokenCount(reported.path("total_tokens")) - input);
        int reasoning = Math.max(
                tokenCount(reported.path("completion_tokens_details").path("reasoning_tokens")),
                tokenCount(reported.path("reasoning_tokens")));
        int cached = tokenCount(reported.path("prompt_tokens_details").path("cached_tokens"));
        Usage.Builder usage = Usage.newBuilder()
                .setInputTokens(input)
                .setOutputTokens(output)
                .setCachedInputTokens(Math.min(input, cached))
                .setCacheWriteTokens(
                        tokenCount(reported.path("prompt_tokens_details").path("cache_write_tokens")))
                .setReasoningTokens(Math.min(output, Math.max(reasoning, output - completion)));
        JsonNode cost = reported.path("cost");
        if (cost.isNumber() && cost.asDouble() >= 0 && Double.isFinite(cost.asDouble())) {
            usage.setCostUsd(cost.asDouble());
        }
        return usage.build();
    }
}
