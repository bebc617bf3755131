package dev.venire.llm.errors;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads from an error what has run out: the room on a server, or the quota of one model. */
final class CapacityReader {
    private static final int OVERLOAD_WORDS_LENGTH = 80;
    private static final int QUOTA_WORDS_LENGTH = 400;

    /** Groq's 498 and Anthropic's 529 are not standard statuses. */
    private static final Set<Integer> OVERLOADED_STATUSES = Set.of(498, 503, 529);

    private static final Pattern OVERLOADED_CODE = Pattern.compile(
            "overloaded|capacity_exceeded|(^| )unavailable( |$)|service_?unavailable|throttlingexception");

    /** The slots of llama.cpp share one context by default. When they outgrow it together, it fails them all. */
    private static final Pattern OVERLOADED_TEXT =
            Pattern.compile("queue is full|server (is )?busy|overloaded|^context size has been exceeded");

    private static final Pattern MODEL_QUOTA_TEXT = Pattern.compile(String.join(
            "|",
            "^rate limit reached for (model )?\\S+ .{0,40}in (organization|project)", // OpenAI, Groq
            "per_(base_)?model", // Vertex
            "[,(] ?model: ", // Anthropic, Gemini
            "^your requests to \\S+ for \\S+ in ", // Azure
            "is temporarily rate-limited upstream")); // OpenRouter

    private CapacityReader() {}

    /** Words count only under a status that blames the server or the load, since other errors may quote the prompt. */
    static boolean isOverloaded(ErrorResponse error) {
        return OVERLOADED_STATUSES.contains(error.status())
                || OVERLOADED_CODE.matcher(error.codes()).find()
                || ((error.status() >= 500 || error.status() == 429)
                        && OVERLOADED_TEXT
                                .matcher(error.messageStart(OVERLOAD_WORDS_LENGTH))
                                .find());
    }

    /** Google lists every quota that a call broke, and a single one of the whole project stops its other models too. */
    static boolean isQuotaOfOneModel(ErrorResponse error) {
        List<JsonNode> violations = error.json().findParents("quotaId");
        if (!violations.isEmpty()) {
            return violations.stream().allMatch(CapacityReader::namesModel);
        }
        return error.status() == 429
                && MODEL_QUOTA_TEXT
                        .matcher(error.messageStart(QUOTA_WORDS_LENGTH))
                        .find();
    }

    private static boolean namesModel(JsonNode violation) {
        return violation.path("quotaId").asText().contains("Model")
                || violation.path("quotaDimensions").has("model");
    }
}
