package dev.venire.llm.dialect;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.config.provider.Api;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.Platform;
import dev.venire.config.provider.Reasoning;
import dev.venire.config.provider.SimulationSettings;
import dev.venire.llm.call.FaultDetail;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.call.RequestFeature;
import dev.venire.llm.call.RequestForm;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.rubric.contract.ReferenceMaterial;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The dialect of the Chat Completions API: OpenAI, Azure, OpenRouter, and every {@link Platform}. */
record OpenAiDialect(JudgeSettings judge, SentSettings sent) implements Dialect {
    private static final String ROUTE = "/chat/completions";

    /** The formats of the user message. Some servers accept only a string, so blocks are sent only when needed. */
    private enum ContentFormat {
        STRING,
        BLOCKS,
        CACHE_MARKED_BLOCKS
    }

    /** What the encoding of a prompt prefix depends on. */
    private record Layout(ContentFormat format, boolean systemMessage) {}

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
        return KeyHeader.of(judge.provider(), "api-key", key);
    }

    @Override
    public ObjectNode parameters(RequestForm form, int maxOutputTokens, @Nullable JsonNode schema) {
        ObjectNode body = JsonText.MAPPER.createObjectNode().put("model", judge.model());
        body.put(sent.outputCapField(form), maxOutputTokens);
        sent.temperature(form).ifPresent(temperature -> body.put("temperature", temperature));
        if (schema != null && form.allows(RequestFeature.JSON_MODE)) {
            addResponseFormat(body, form, schema);
        }
        if (isApi(Api.OPENROUTER)) {
            // These turn off its defaults of dropping parameters that a backend lacks, and of shortening long prompts.
            body.putObject("provider").put("require_parameters", true);
            body.putArray("plugins")
                    .addObject()
                    .put("id", "context-compression")
                    .put("enabled", false);
        }
        if (sent.reasoning(form) instanceof Reasoning.Effort effort) {
            addEffort(body, effort);
        } else if (sent.reasoning(form) instanceof Reasoning.Budget budget) {
            addBudget(body, budget.tokens());
        }
        return body;
    }

    @Override
    public byte[] promptStart(RequestForm form, PromptPrefix prefix) {
        return prefix.encoded(
                new Layout(contentFormat(form, prefix), sent.hasSystemMessage(form)),
                layout -> messages(prefix, layout));
    }

    @Override
    public String promptEnd(RequestForm form, PromptPrefix prefix) {
        return contentFormat(form, prefix) == ContentFormat.STRING ? "\"}]" : ContentBlocks.PROMPT_END;
    }

    @Override
    public boolean usesExplicitCaching() {
        return sent.marksPrefixes(RequestForm.AS_CONFIGURED);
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

    private boolean isOn(Platform platform) {
        return judge.provider().hosting().platform() == platform;
    }

    private void addResponseFormat(ObjectNode body, RequestForm form, JsonNode schema) {
        ObjectNode format = body.putObject("response_format");
        if (form.allows(RequestFeature.JSON_SCHEMA) && !isOn(Platform.DEEPSEEK)) {
            format.put("type", "json_schema")
                    .putObject("json_schema")
                    .put("name", "vote")
                    .put("strict", true)
                    .set("schema", schema);
        } else {
            format.put("type", "json_object");
        }
    }

    private void addEffort(ObjectNode body, Reasoning.Effort effort) {
        if (isApi(Api.OPENROUTER)) {
            body.putObject("reasoning").put("effort", effort.level());
        } else if (isOn(Platform.DEEPSEEK) && effort.isOff()) {
            body.putObject("thinking").put("type", "disabled");
        } else {
            body.put("reasoning_effort", effort.level());
        }
        if (isOn(Platform.LLAMA_CPP)) {
            // Older builds do not read reasoning_effort, and every build hands these to the chat template.
            body.putObject("chat_template_kwargs")
                    .put("enable_thinking", !effort.isOff())
                    .put("reasoning_effort", effort.level());
        }
    }

    private void addBudget(ObjectNode body, int tokens) {
        if (isApi(Api.OPENROUTER)) {
            body.putObject("reasoning").put("max_tokens", tokens);
        } else if (isOn(Platform.SGLANG)) {
            body.putObject("custom_params").put("thinking_budget", tokens);
        } else {
            body.put(isOn(Platform.LLAMA_CPP) ? "thinking_budget_tokens" : "thinking_token_budget", tokens);
        }
    }

    private ContentFormat contentFormat(RequestForm form, PromptPrefix prefix) {
        if (sent.marksPrefixes(form)) {
            return ContentFormat.CACHE_MARKED_BLOCKS;
        }
        return prefix.hasFiles() ? ContentFormat.BLOCKS : ContentFormat.STRING;
    }

    private static byte[] messages(PromptPrefix prefix, Layout layout) {
        JsonText json = JsonText.sizedFor(prefix).raw("\"messages\":[");
        if (layout.systemMessage()) {
            json.raw("{\"role\":\"system\",\"content\":\"")
                    .escaped(prefix.instructions())
                    .raw("\"},");
        }
        json.raw("{\"role\":\"user\",\"content\":");
        if (layout.format() != ContentFormat.STRING) {
            boolean marked = layout.format() == ContentFormat.CACHE_MARKED_BLOCKS;
            return ContentBlocks.write(json, prefix, !layout.systemMessage(), marked, OpenAiDialect::writeAttachment)
                    .bytes();
        }
        json.raw('"');
        if (!layout.systemMessage()) {
            json.leadingInstructions(prefix);
        }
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
        if (finishReason.equals("insufficient_system_resource")) {
            // DeepSeek stops a reply partway when it is overloaded.
            return Outcome.Fault.of(Kind.OUTAGE, "the reply ended with finish_reason " + finishReason)
                    .withDetail(new FaultDetail.Overloaded());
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
        return new ChatUsage(body.path("usage")).read(judge.price() != null);
    }
}
