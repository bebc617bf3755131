package dev.venire.llm.dialect;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.config.provider.Api;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.Reasoning;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.client.Provider;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.rubric.contract.ReferenceMaterial;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Chat Completions, as spoken by OpenAI, Azure, OpenRouter, vLLM, SGLang, Ollama and llama.cpp. */
record OpenAiDialect(JudgeSettings judge) implements Dialect {
    private static final String ROUTE = "/chat/completions";

    /** The forms of the user's message. Some servers take only a string, so blocks are sent only when needed. */
    private enum Content {
        STRING,
        BLOCKS,
        MARKED_BLOCKS
    }

    @Override
    public String path(String base) {
        String version = judge.provider().apiVersion();
        String root = base;
        if (speaks(Api.AZURE) && (base.isEmpty() || base.equals("/openai"))) {
            root = version == null ? "/openai/v1" : "/openai/deployments/" + HttpEndpoint.segment(judge.model());
        }
        return root
                + (root.endsWith(ROUTE) ? "" : ROUTE)
                + (version == null ? "" : "?api-version=" + HttpEndpoint.segment(version));
    }

    @Override
    public Map<String, String> headers(@Nullable String key) {
        if (key == null) {
            return Map.of();
        }
        return speaks(Api.AZURE) ? Map.of("api-key", key) : Map.of("authorization", "Bearer " + key);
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
        if (speaks(Api.OPENROUTER)) {
            return withOpenRoutersOwn(body);
        } else if (judge.reasoning() instanceof Reasoning.Effort effort) {
            body.put("reasoning_effort", effort.level());
        } else if (judge.reasoning() instanceof Reasoning.Budget budget) {
            body.put("thinking_token_budget", budget.tokens());
        }
        return body;
    }

    @Override
    public byte[] opening(PromptPrefix prefix) {
        Content content = contentFor(prefix);
        return prefix.encoded(content, form -> messages(prefix, form));
    }

    @Override
    public String closing(PromptPrefix prefix) {
        return contentFor(prefix) == Content.STRING ? "\"}]" : ContentBlocks.CLOSING;
    }

    @Override
    public boolean cachesOnRequest() {
        return speaks(Api.OPENROUTER) && judge.promptCache() && judge.model().startsWith("anthropic/");
    }

    /** OpenAI and Azure meter a call on arrival, at no less than its output cap. */
    @Override
    public int meteredTokens(Usage usage, int maxOutputTokens) {
        return Math.max(
                Dialect.super.meteredTokens(usage, maxOutputTokens),
                judge.provider().isHostedByOpenAi() ? maxOutputTokens : 0);
    }

    private boolean speaks(Api api) {
        return judge.provider().api() == api;
    }

    /** Left to itself, OpenRouter drops parameters that a backend lacks, and cuts the middle out of long prompts. */
    private ObjectNode withOpenRoutersOwn(ObjectNode body) {
        body.putObject("provider").put("require_parameters", true);
        body.putArray("plugins").addObject().put("id", "context-compression").put("enabled", false);
        if (judge.reasoning() instanceof Reasoning.Effort effort) {
            body.putObject("reasoning").put("effort", effort.level());
        } else if (judge.reasoning() instanceof Reasoning.Budget budget) {
            body.putObject("reasoning").put("max_tokens", budget.tokens());
        }
        return body;
    }

    private Content contentFor(PromptPrefix prefix) {
        if (cachesOnRequest()) {
            return Content.MARKED_BLOCKS;
        }
        return prefix.hasFiles() ? Content.BLOCKS : Content.STRING;
    }

    private static byte[] messages(PromptPrefix prefix, Content content) {
        JsonText json = JsonText.sizedFor(prefix)
                .raw("\"messages\":[{\"role\":\"system\",\"content\":\"")
                .text(prefix.instructions());
        json.raw("\"},{\"role\":\"user\",\"content\":");
        if (content != Content.STRING) {
            return ContentBlocks.write(json, prefix, content == Content.MARKED_BLOCKS, OpenAiDialect::attach)
                    .bytes();
        }
        json.raw('"');
        prefix.task().forEach(part -> json.text(((PromptPrefix.Text) part).text()));
        return json.text(prefix.submission()).bytes();
    }

    private static void attach(JsonText json, ReferenceMaterial.Attachment attachment) {
        if (attachment.isPdf()) {
            json.raw("{\"type\":\"file\",\"file\":{\"filename\":\"")
                    .text(attachment.name())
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
        String finish = choice.path("finish_reason").asText("");
        String refusal = message.path("refusal").asText("");
        if (finish.equals("content_filter") || !refusal.isBlank()) {
            String why = refusal.isBlank() ? "a content filter stopped the reply" : "the judge refused: " + refusal;
            return Outcome.Fault.of(Kind.REFUSED, why);
        }
        if (finish.equals("error") || finish.equals("abort")) {
            return Outcome.Fault.of(Kind.OUTAGE, "the reply ended with finish_reason " + finish);
        }
        if (!message.isObject()) {
            return Outcome.Fault.of(Kind.OUTAGE, "the response is not a chat completion");
        }
        boolean simulated = body.path("system_fingerprint").asText("").equals(Provider.SIMULATOR_FINGERPRINT);
        return new Outcome.Reply(text(message.path("content")), finish.endsWith("length"), simulated, usage(body));
    }

    private static String text(JsonNode content) {
        if (!content.isArray()) {
            return content.isObject() ? content.toString() : content.asText("");
        }
        return ResponseDecoder.textBlocks(content);
    }

    @Override
    public Usage usage(JsonNode body) {
        JsonNode reported = body.path("usage");
        int input = ResponseDecoder.count(reported.path("prompt_tokens"));
        int completion = ResponseDecoder.count(reported.path("completion_tokens"));
        // Gemini's compatible endpoint counts reasoning in the total alone.
        int output = Math.max(completion, ResponseDecoder.count(reported.path("total_tokens")) - input);
        int reasoning = Math.max(
                ResponseDecoder.count(reported.path("completion_tokens_details").path("reasoning_tokens")),
                ResponseDecoder.count(reported.path("reasoning_tokens")));
        int cached =
                ResponseDecoder.count(reported.path("prompt_tokens_details").path("cached_tokens"));
        Usage.Builder usage = Usage.newBuilder()
                .setInputTokens(input)
                .setOutputTokens(output)
                .setCachedInputTokens(Math.min(input, cached))
                .setCacheWriteTokens(ResponseDecoder.count(
                        reported.path("prompt_tokens_details").path("cache_write_tokens")))
                .setReasoningTokens(Math.min(output, Math.max(reasoning, output - completion)));
        JsonNode cost = reported.path("cost");
        if (cost.isNumber() && cost.asDouble() >= 0 && Double.isFinite(cost.asDouble())) {
            usage.setCostUsd(cost.asDouble());
        }
        return usage.build();
    }
}
