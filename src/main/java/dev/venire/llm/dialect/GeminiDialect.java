package dev.venire.llm.dialect;

import static dev.venire.llm.dialect.ResponseDecoder.tokenCount;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.Platform;
import dev.venire.config.provider.Reasoning;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.call.RequestFeature;
import dev.venire.llm.call.RequestForm;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The dialect of Gemini's native API, also at Vertex. It caches prefixes automatically, so requests do not ask. */
record GeminiDialect(JudgeSettings judge, SentSettings sent) implements Dialect {
    private static final Set<String> BLOCKED_FINISH_REASONS = Set.of(
            "SAFETY",
            "RECITATION",
            "PROHIBITED_CONTENT",
            "BLOCKLIST",
            "SPII",
            "LANGUAGE",
            "IMAGE_SAFETY",
            "IMAGE_PROHIBITED_CONTENT",
            "IMAGE_RECITATION",
            "ESCALATION",
            "MODEL_ARMOR");
    private static final Set<String> CUT_OFF_FINISH_REASONS = Set.of("MAX_TOKENS", "CONTINUATION");

    /** What the encoding of a prompt prefix depends on. */
    private record Layout(boolean systemMessage) {}

    @Override
    public String path(String basePath) {
        if (judge.provider().hosting().platform() == Platform.VERTEX) {
            return VertexPath.of(basePath, "google", judge.model(), "generateContent");
        }
        String model = judge.model().replaceFirst("^models/", "");
        return (basePath.isEmpty() ? "/v1beta" : basePath) + "/models/" + HttpEndpoint.urlEncode(model)
                + ":generateContent";
    }

    @Override
    public Map<String, String> headers(@Nullable String key) {
        return KeyHeader.of(judge.provider(), "x-goog-api-key", key);
    }

    @Override
    public ObjectNode parameters(RequestForm form, int maxOutputTokens, @Nullable JsonNode schema) {
        ObjectNode body = JsonText.MAPPER.createObjectNode();
        ObjectNode config = body.putObject("generationConfig").put("maxOutputTokens", maxOutputTokens);
        sent.temperature(form).ifPresent(temperature -> config.put("temperature", temperature));
        Reasoning reasoning = sent.reasoning(form);
        if (reasoning instanceof Reasoning.Budget budget) {
            config.putObject("thinkingConfig").put("thinkingBudget", budget.tokens());
        } else if (reasoning.isOff()) {
            config.putObject("thinkingConfig").put("thinkingBudget", 0);
        } else if (reasoning instanceof Reasoning.Effort effort) {
            config.putObject("thinkingConfig").put("thinkingLevel", effort.level());
        }
        if (schema != null && form.allows(RequestFeature.JSON_MODE)) {
            config.put("responseMimeType", "application/json");
            if (form.allows(RequestFeature.JSON_SCHEMA)) {
                config.set("responseJsonSchema", schema);
            }
        }
        return body;
    }

    @Override
    public byte[] promptStart(RequestForm form, PromptPrefix prefix) {
        return prefix.encoded(new Layout(sent.hasSystemMessage(form)), layout -> contents(prefix, layout));
    }

    @Override
    public String promptEnd(RequestForm form, PromptPrefix prefix) {
        return ContentBlocks.PROMPT_END;
    }

    @Override
    public Outcome decode(JsonNode body) {
        JsonNode candidate = body.path("candidates").path(0);
        String finishReason = candidate.path("finishReason").asText("STOP");
        String blockReason = body.path("promptFeedback")
                .path("blockReason")
                .asText(BLOCKED_FINISH_REASONS.contains(finishReason) ? finishReason : "");
        if (!blockReason.isEmpty()) {
            return Outcome.Fault.of(Kind.REFUSED, "blocked: " + blockReason);
        } else if (!candidate.isObject()) {
            return Outcome.Fault.of(Kind.OUTAGE, "the response has no candidate");
        } else if (finishReason.equals("PUP_LIMITED_DISABLED")) {
            return Outcome.Fault.of(Kind.FORBIDDEN, "the account is limited under Google's prohibited use policy");
        } else if (!finishReason.equals("STOP") && !CUT_OFF_FINISH_REASONS.contains(finishReason)) {
            return Outcome.Fault.of(Kind.OUTAGE, "the reply ended with finishReason " + finishReason);
        }
        String text = candidate
                .path("content")
                .path("parts")
                .valueStream()
                .filter(part -> !part.path("thought").asBoolean())
                .map(part -> part.path("text").asText(""))
                .collect(joining());
        return new Outcome.Reply(text, CUT_OFF_FINISH_REASONS.contains(finishReason), false, usage(body));
    }

    private static byte[] contents(PromptPrefix prefix, Layout layout) {
        JsonText json = JsonText.sizedFor(prefix);
        if (layout.systemMessage()) {
            json.raw("\"systemInstruction\":{\"parts\":[{\"text\":\"")
                    .escaped(prefix.instructions())
                    .raw("\"}]},");
        }
        json.raw("\"contents\":[{\"role\":\"user\",\"parts\":[");
        if (!layout.systemMessage()) {
            json.raw("{\"text\":\"").leadingInstructions(prefix).raw("\"},");
        }
        for (PromptPrefix.Part part : prefix.task()) {
            if (part instanceof PromptPrefix.TextPart text) {
                json.raw("{\"text\":\"").escaped(text.text()).raw("\"},");
            } else if (part instanceof PromptPrefix.FilePart file) {
                json.raw("{\"inlineData\":{\"mimeType\":\"")
                        .raw(file.attachment().mediaType());
                json.raw("\",\"data\":\"").base64(file.attachment().data()).raw("\"}},");
            }
        }
        return json.raw("{\"text\":\"").escaped(prefix.submission()).bytes();
    }

    /** Gemini counts reasoning apart from the answer, and the results of its own tools apart from the prompt. */
    @Override
    public Usage usage(JsonNode body) {
        JsonNode reported = body.path("usageMetadata");
        int thoughts = tokenCount(reported.path("thoughtsTokenCount"));
        return Usage.newBuilder()
                .setInputTokens(tokenCount(reported.path("promptTokenCount"))
                        + tokenCount(reported.path("toolUsePromptTokenCount")))
                .setCachedInputTokens(tokenCount(reported.path("cachedContentTokenCount")))
                .setOutputTokens(tokenCount(reported.path("candidatesTokenCount")) + thoughts)
                .setReasoningTokens(thoughts)
                .build();
    }
}
