package dev.venire.llm.dialect;

import static dev.venire.llm.dialect.ResponseDecoder.tokenCount;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.config.provider.Reasoning;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.http.HttpEndpoint;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Usage;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The dialect of Gemini's native API. Gemini caches prefixes automatically, so requests do not ask for it. */
record GeminiDialect(JudgeSettings judge) implements Dialect {
    private static final Set<String> BLOCKED_FINISH_REASONS = Set.of(
            "SAFETY",
            "RECITATION",
            "PROHIBITED_CONTENT",
            "BLOCKLIST",
            "SPII",
            "LANGUAGE",
            "IMAGE_SAFETY",
            "ESCALATION",
            "MODEL_ARMOR");

    @Override
    public String path(String basePath) {
        String model = judge.model().replaceFirst("^models/", "");
        return (basePath.isEmpty() ? "/v1beta" : basePath) + "/models/" + HttpEndpoint.urlEncode(model)
                + ":generateContent";
    }

    @Override
    public Map<String, String> headers(@Nullable String key) {
        return key == null ? Map.of() : Map.of("x-goog-api-key", key);
    }

    @Override
    public ObjectNode parameters(int maxOutputTokens, @Nullable JsonNode schema) {
        ObjectNode body = JsonText.MAPPER.createObjectNode();
        ObjectNode config = body.putObject("generationConfig").put("maxOutputTokens", maxOutputTokens);
        if (judge.temperature() != null) {
            config.put("temperature", judge.temperature());
        }
        if (judge.reasoning() instanceof Reasoning.Budget budget) {
            config.putObject("thinkingConfig").put("thinkingBudget", budget.tokens());
        } else if (judge.reasoning() instanceof Reasoning.Effort effort && effort.isOff()) {
            config.putObject("thinkingConfig").put("thinkingBudget", 0);
        } else if (judge.reasoning() instanceof Reasoning.Effort effort) {
            config.putObject("thinkingConfig").put("thinkingLevel", effort.level());
        }
        if (schema != null) {
            config.put("responseMimeType", "application/json").set("responseJsonSchema", schema);
        }
        return body;
    }

    @Override
    public byte[] promptStart(PromptPrefix prefix) {
        return prefix.encoded(GeminiDialect.class, unused -> contents(prefix));
    }

    @Override
    public String promptEnd(PromptPrefix prefix) {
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
        } else if (!finishReason.equals("STOP") && !finishReason.equals("MAX_TOKENS")) {
            return Outcome.Fault.of(Kind.OUTAGE, "the reply ended with finishReason " + finishReason);
        }
        String text = candidate
                .path("content")
                .path("parts")
                .valueStream()
                .filter(part -> !part.path("thought").asBoolean())
                .map(part -> part.path("text").asText(""))
                .collect(joining());
        return new Outcome.Reply(text, finishReason.equals("MAX_TOKENS"), false, usage(body));
    }

    private static byte[] contents(PromptPrefix prefix) {
        JsonText json = JsonText.sizedFor(prefix)
                .raw("\"systemInstruction\":{\"parts\":[{\"text\":\"")
                .escaped(prefix.instructions());
        json.raw("\"}]},\"contents\":[{\"role\":\"user\",\"parts\":[");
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

    /** Gemini counts reasoning tokens separately from the answer, so the output is their sum. */
    @Override
    public Usage usage(JsonNode body) {
        JsonNode reported = body.path("usageMetadata");
        int thoughts = tokenCount(reported.path("thoughtsTokenCount"));
        return Usage.newBuilder()
                .setInputTokens(tokenCount(reported.path("promptTokenCount")))
                .setCachedInputTokens(tokenCount(reported.path("cachedContentTokenCount")))
                .setOutputTokens(tokenCount(reported.path("candidatesTokenCount")) + thoughts)
                .setReasoningTokens(thoughts)
                .build();
    }
}
