package dev.venire.config.provider;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.net.URI;
import java.time.Duration;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a provider is, and how hard it may be driven.
 *
 * @param baseUrl for a simulated provider, a stand-in that names its model, since its port changes with each start
 * @param apiKeyEnv the name of the variable that holds the key
 * @param apiVersion Azure's, for its deployment routes
 * @param outputCapField Chat Completions has two names for the output cap
 * @param timeout for one attempt, from the first byte sent to the last byte read
 * @param maxWait how long one attempt may wait for its turn
 * @param retryDelay the longest wait before the second attempt, which doubles for each further one
 */
public record ProviderSettings(
        String name,
        Api api,
        URI baseUrl,
        @Nullable String apiKeyEnv,
        @Nullable String apiVersion,
        OutputCapField outputCapField,
        RateLimits limits,
        Duration timeout,
        Duration maxWait,
        int maxAttempts,
        Duration retryDelay,
        @Nullable SimulationSettings simulation) {

    /** OpenAI's reasoning models refuse the older name, and Ollama knows no other. */
    public enum OutputCapField {
        MAX_TOKENS,
        MAX_COMPLETION_TOKENS
    }

    private static final int DEFAULT_CONCURRENCY = 64;
    private static final Pattern VARIABLE_NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");

    public static ProviderSettings read(String name, Section section) {
        Api api = section.require("api").choice(Api.class);
        SimulationSettings simulation =
                api == Api.SIMULATED ? SimulationSettings.read(section.section("simulation")) : null;
        URI baseUrl = simulation != null ? simulation.identity() : baseUrl(section, api);
        return new ProviderSettings(
                name,
                api,
                baseUrl,
                simulation != null
                        ? null
                        : section.get("api-key-env")
                                .map(ProviderSettings::variableName)
                                .orElse(null),
                api == Api.AZURE ? section.get("api-version").map(Setting::text).orElse(null) : null,
                section.get("output-cap-field")
                        .map(setting -> setting.choice(OutputCapField.class))
                        .orElse(
                                isHostedByOpenAi(api, baseUrl)
                                        ? OutputCapField.MAX_COMPLETION_TOKENS
                                        : OutputCapField.MAX_TOKENS),
                RateLimits.read(section, DEFAULT_CONCURRENCY),
                section.get("timeout").map(Setting::positiveDuration).orElse(Duration.ofMinutes(2)),
                section.get("max-wait").map(Setting::positiveDuration).orElse(Duration.ofMinutes(30)),
                section.get("max-attempts")
                        .map(setting -> setting.integer(1, 100))
                        .orElse(5),
                section.get("retry-delay").map(Setting::positiveDuration).orElse(Duration.ofMillis(500)),
                simulation);
    }

    /** Whether this is OpenAI's own service, as opposed to a server that speaks its API. */
    public boolean isHostedByOpenAi() {
        return isHostedByOpenAi(api, baseUrl);
    }

    private static boolean isHostedByOpenAi(Api api, URI baseUrl) {
        return api == Api.AZURE || baseUrl.getRawAuthority().endsWith("api.openai.com");
    }

    private static URI baseUrl(Section section, Api api) {
        return section.get("base-url")
                .map(ProviderSettings::httpUrl)
                .or(api::usualBaseUrl)
                .orElseThrow(() -> section.missing("base-url"));
    }

    private static URI httpUrl(Setting setting) {
        URI url = setting.url("http", "https");
        if (url.getRawAuthority().contains("@")) {
            throw setting.invalid("may not hold a password; name a variable in api-key-env");
        }
        return url;
    }

    /** The value is never repeated in the message, since it may be a key. */
    private static String variableName(Setting setting) {
        if (!VARIABLE_NAME.matcher(setting.text()).matches()) {
            throw setting.invalid("must be the name of an environment variable, not the key itself");
        }
        return setting.text();
    }
}
