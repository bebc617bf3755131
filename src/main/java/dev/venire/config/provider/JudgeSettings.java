package dev.venire.config.provider;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one judge: a model at a provider, and the parameters that it is called with.
 *
 * @param family the model family, which is compared with a request's {@code author_family}, or empty
 * @param weight the weight of its vote under a weighted aggregation
 * @param structuredOutput whether to send a JSON schema for the reply
 * @param systemMessage whether the instructions are a system message, or else start the user's message
 * @param promptCache whether to ask for prefix caching at providers where it is not automatic
 * @param images whether image attachments are sent to it
 * @param pdfs whether PDF attachments are sent to it
 * @param extraBody a JSON merge patch that is applied to each request body
 * @param limits the model's own limits, for a provider that meters each model separately
 */
public record JudgeSettings(
        String name,
        ProviderSettings provider,
        String model,
        String family,
        double weight,
        @Nullable Price price,
        @Nullable Double temperature,
        Reasoning reasoning,
        int maxOutputTokens,
        boolean structuredOutput,
        boolean systemMessage,
        boolean promptCache,
        boolean images,
        boolean pdfs,
        ObjectNode extraBody,
        RateLimits limits) {

    private static final int DEFAULT_ANSWER_TOKENS = 2_048;
    private static final int MAX_REASONING_BUDGET = 1_000_000;
    private static final int MIN_ANTHROPIC_BUDGET = 1_024;
    private static final List<String> EFFORT_LEVELS =
            List.of("none", "minimal", "low", "medium", "high", "xhigh", "max");
    private static final Set<String> RESERVED_BODY_FIELDS =
            Set.of("model", "messages", "system", "contents", "systemInstruction", "stream");
    private static final List<String> OUTPUT_CAP_FIELDS =
            List.of("/max_tokens", "/max_completion_tokens", "/generationConfig/maxOutputTokens");

    public static JudgeSettings read(String name, Section section, Map<String, ProviderSettings> providers) {
        ProviderSettings provider = section.require("provider").lookUp("provider", providers);
        Reasoning reasoning = reasoning(section, provider.api());
        return new JudgeSettings(
                name,
                provider,
                section.require("model").text(),
                section.get("family").map(Setting::text).orElse(""),
                section.get("weight").map(Setting::positiveNumber).orElse(1.0),
                Price.read(section.section("price")).orElse(null),
                section.get("temperature").map(Setting::nonNegativeNumber).orElse(null),
                reasoning,
                maxOutputTokens(section, reasoning),
                section.get("structured-output").map(Setting::flag).orElse(true),
                section.get("system-message").map(Setting::flag).orElse(true),
                section.get("prompt-cache").map(Setting::flag).orElse(true),
                section.get("images").map(Setting::flag).orElse(false),
                section.get("pdfs").map(Setting::flag).orElse(false),
                section.get("extra-body").map(JudgeSettings::extraBody).orElseGet(JsonNodeFactory.instance::objectNode),
                RateLimits.read(section, Integer.MAX_VALUE));
    }

    /**
     * The settings that decide which judges share cached votes, as one string. It is hashed into cache keys and result
     * files, so it must stay the same for any existing configuration.
     */
    public String identity() {
        return Arrays.asList(
                        provider.api(),
                        provider.serversIdentity(),
                        provider.apiVersion(),
                        model,
                        temperature,
                        reasoning,
                        maxOutputTokens,
                        structuredOutput,
                        extraBody)
                + (systemMessage ? "" : " without a system message")
                + (hasPlatformReasoning()
                        ? " reasoning on " + provider.hosting().platform()
                        : "");
    }

    /** Whether a platform that no base URL reveals gets its reasoning in other fields than any other server would. */
    private boolean hasPlatformReasoning() {
        Platform platform = provider.hosting().platform();
        return !(reasoning instanceof Reasoning.Unset)
                && (platform == Platform.SGLANG || platform == Platform.LLAMA_CPP);
    }

    /** Whether {@code extra-body} sets the limit on output tokens, which Venire then cannot change for a call. */
    public boolean hasFixedOutputCap() {
        return OUTPUT_CAP_FIELDS.stream().anyMatch(field -> extraBody.at(field).isNumber());
    }

    private static Reasoning reasoning(Section section, Api api) {
        Optional<Setting> effort = section.get("reasoning-effort");
        Optional<Setting> budget = section.get("reasoning-budget");
        if (budget.isPresent()) {
            if (effort.isPresent() || api == Api.AZURE) {
                throw budget.get()
                        .invalid(
                                effort.isPresent()
                                        ? "cannot be set together with reasoning-effort"
                                        : "Azure takes only reasoning-effort");
            }
            return new Reasoning.Budget(
                    budget.get().integer(api == Api.ANTHROPIC ? MIN_ANTHROPIC_BUDGET : 0, MAX_REASONING_BUDGET));
        }
        Map<String, Reasoning> levels =
                EFFORT_LEVELS.stream().collect(Collectors.toMap(Function.identity(), Reasoning.Effort::new));
        return effort.map(setting -> setting.lookUp("level", levels)).orElseGet(Reasoning.Unset::new);
    }

    /** Reasoning tokens count against the output limit, so the default leaves room for them. */
    private static int maxOutputTokens(Section section, Reasoning reasoning) {
        int budget = reasoning instanceof Reasoning.Budget explicit ? explicit.tokens() : 0;
        int reasoningTokens =
                reasoning instanceof Reasoning.Effort && !reasoning.isOff() ? 3 * DEFAULT_ANSWER_TOKENS : budget;
        return section.get("max-output-tokens")
                .map(setting -> setting.integer(budget + 1, 2 * MAX_REASONING_BUDGET))
                .orElse(reasoningTokens + DEFAULT_ANSWER_TOKENS);
    }

    private static ObjectNode extraBody(Setting setting) {
        ObjectNode body = setting.object();
        for (String field : RESERVED_BODY_FIELDS) {
            if (body.has(field)) {
                throw setting.invalid("may not set " + field);
            }
        }
        return body;
    }
}
