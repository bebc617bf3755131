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
 * One model at one provider, and how it is asked.
 *
 * @param family the model's lineage, or empty
 * @param weight what its vote counts for under a weighted aggregation
 * @param structuredOutput whether to send a JSON schema for the reply
 * @param promptCache whether to ask for prefix caching, where that is not automatic
 * @param extraBody merged over each request's body
 * @param limits this model's own, where the provider meters each one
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
        boolean promptCache,
        boolean images,
        boolean pdfs,
        ObjectNode extraBody,
        RateLimits limits) {

    private static final int ANSWER_TOKENS = 2_048;
    private static final int MAX_TOKENS = 1_000_000;
    private static final int ANTHROPIC_MIN_BUDGET = 1_024;
    private static final List<String> LEVELS = List.of("none", "minimal", "low", "medium", "high", "xhigh", "max");
    private static final Set<String> OUR_FIELDS =
            Set.of("model", "messages", "system", "contents", "systemInstruction", "stream");

    public static JudgeSettings read(String name, Section section, Map<String, ProviderSettings> providers) {
        ProviderSettings provider = section.require("provider").reference("provider", providers);
        Reasoning reasoning = reasoning(section, provider.api());
        return new JudgeSettings(
                name,
                provider,
                section.require("model").text(),
                section.get("family").map(Setting::text).orElse(""),
                section.get("weight").map(Setting::positiveAmount).orElse(1.0),
                Price.read(section.section("price")).orElse(null),
                section.get("temperature").map(Setting::amount).orElse(null),
                reasoning,
                outputCap(section, reasoning),
                section.get("structured-output").map(Setting::flag).orElse(true),
                section.get("prompt-cache").map(Setting::flag).orElse(true),
                section.get("images").map(Setting::flag).orElse(false),
                section.get("pdfs").map(Setting::flag).orElse(false),
                section.get("extra-body").map(JudgeSettings::extraBody).orElseGet(JsonNodeFactory.instance::objectNode),
                RateLimits.read(section, Integer.MAX_VALUE));
    }

    /** All the settings that shape a reply, as one text. Judges that are alike in these share cached votes. */
    public String identity() {
        return Arrays.asList(
                        provider.api(),
                        provider.baseUrl(),
                        provider.apiVersion(),
                        model,
                        temperature,
                        reasoning,
                        maxOutputTokens,
                        structuredOutput,
                        extraBody)
                .toString();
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
                    budget.get().integer(api == Api.ANTHROPIC ? ANTHROPIC_MIN_BUDGET : 0, MAX_TOKENS));
        }
        Map<String, Reasoning> levels =
                LEVELS.stream().collect(Collectors.toMap(Function.identity(), Reasoning.Effort::new));
        return effort.map(setting -> setting.reference("level", levels)).orElseGet(Reasoning.Unset::new);
    }

    /** Reasoning counts against the cap, so the default leaves room for it. */
    private static int outputCap(Section section, Reasoning reasoning) {
        int budget = reasoning instanceof Reasoning.Budget given ? given.tokens() : 0;
        int thinking = reasoning instanceof Reasoning.Effort effort && !effort.isOff() ? 3 * ANSWER_TOKENS : budget;
        return section.get("max-output-tokens")
                .map(setting -> setting.integer(budget + 1, 2 * MAX_TOKENS))
                .orElse(thinking + ANSWER_TOKENS);
    }

    private static ObjectNode extraBody(Setting setting) {
        ObjectNode body = setting.object();
        for (String field : OUR_FIELDS) {
            if (body.has(field)) {
                throw setting.invalid("may not set " + field);
            }
        }
        return body;
    }
}
