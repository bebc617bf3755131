package dev.venire.config.provider;

import dev.venire.config.network.BaseUrls;
import dev.venire.config.network.ExtraHeaders;
import dev.venire.config.network.KeyFile;
import dev.venire.config.network.ProxySetting;
import dev.venire.config.reader.Secret;
import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.network.Urls;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one provider: its servers, its rate limits, and how calls to it are timed out and retried.
 *
 * @param baseUrls the servers, of which there is at least one. A simulated provider has a placeholder made from the
 *     simulation's settings, because the real port changes at each start.
 * @param apiKeyEnv the name of the environment variable that holds the API key
 * @param apiVersion Azure's API version. If it is set, calls go to Azure's deployment routes.
 * @param timeout the limit for one attempt, from the first byte sent to the last byte read
 * @param maxWait how long one attempt may wait in the provider's queue
 * @param retryDelay the longest delay before the second attempt. It doubles for each further attempt.
 */
public record ProviderSettings(
        String name,
        Api api,
        List<URI> baseUrls,
        Hosting hosting,
        @Nullable String apiKeyEnv,
        @Nullable KeyFile apiKeyFile,
        ExtraHeaders headers,
        ProxySetting proxy,
        @Nullable String apiVersion,
        OutputCapField outputCapField,
        RateLimits limits,
        Duration timeout,
        Duration maxWait,
        int maxAttempts,
        Duration retryDelay,
        @Nullable SimulationSettings simulation) {

    /**
     * The two names that Chat Completions has for the limit on output tokens. OpenAI's reasoning models reject the
     * older one, {@code max_tokens}, and Ollama knows only that one.
     */
    public enum OutputCapField {
        MAX_TOKENS,
        MAX_COMPLETION_TOKENS
    }

    private static final int DEFAULT_MAX_CONCURRENCY_PER_URL = 64;
    private static final Pattern OPENAI_HOST = Pattern.compile("(.+\\.)?api\\.openai\\.com");
    private static final Pattern VARIABLE_NAME = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");

    public static ProviderSettings read(String name, Section section, Path folder) {
        Api api = section.require("api").choice(Api.class);
        SimulationSettings simulation =
                api == Api.SIMULATED ? SimulationSettings.read(section.section("simulation")) : null;
        boolean real = simulation == null;
        List<URI> baseUrls = simulation == null ? baseUrls(section, api) : List.of(simulation.identity());
        return new ProviderSettings(
                name,
                api,
                baseUrls,
                Hosting.read(section, api, baseUrls),
                real
                        ? section.get("api-key-env")
                                .map(ProviderSettings::variableName)
                                .orElse(null)
                        : null,
                real ? keyFile(name, section, folder) : null,
                real ? ExtraHeaders.read(section) : ExtraHeaders.NONE,
                real
                        ? section.get("proxy").map(ProxySetting::read).orElse(ProxySetting.Keyword.UNSET)
                        : ProxySetting.Keyword.NONE,
                api == Api.AZURE ? section.get("api-version").map(Setting::text).orElse(null) : null,
                section.get("output-cap-field")
                        .map(setting -> setting.choice(OutputCapField.class))
                        .orElse(
                                isHostedByOpenAi(api, baseUrls)
                                        ? OutputCapField.MAX_COMPLETION_TOKENS
                                        : OutputCapField.MAX_TOKENS),
                RateLimits.read(section, DEFAULT_MAX_CONCURRENCY_PER_URL * baseUrls.size()),
                section.get("timeout").map(Setting::positiveDuration).orElse(Duration.ofMinutes(2)),
                section.get("max-wait").map(Setting::positiveDuration).orElse(Duration.ofMinutes(30)),
                section.get("max-attempts")
                        .map(setting -> setting.integer(1, 100))
                        .orElse(5),
                section.get("retry-delay").map(Setting::positiveDuration).orElse(Duration.ofMillis(500)),
                simulation);
    }

    /** Stands for the servers in a judge's identity, whatever their order. */
    public String serversIdentity() {
        return BaseUrls.identity(baseUrls);
    }

    public boolean hasApiKey() {
        return apiKeyEnv != null || apiKeyFile != null;
    }

    /** Reads the API key from its file or variable. It is empty if the provider names neither. */
    public Optional<Secret> apiKey(Map<String, String> environment) {
        if (apiKeyFile != null) {
            return Optional.of(apiKeyFile.read());
        } else if (apiKeyEnv == null) {
            return Optional.empty();
        }
        String key = environment.getOrDefault(apiKeyEnv, "").strip();
        if (key.isEmpty() || !Secret.fitsInHeader(key)) {
            // A key that was pasted into api-key-env can pass for a name, so only a name in capitals is quoted.
            throw new InvalidInputException(
                    "providers." + name + ".api-key-env",
                    "the variable " + (apiKeyEnv.matches("[A-Z0-9_]+") ? apiKeyEnv : "that it names")
                            + (key.isEmpty() ? " is not set" : " contains characters that are not allowed in a key"));
        }
        return Optional.of(new Secret(key));
    }

    /** Whether this is OpenAI's own service or Azure's, as opposed to another server with a compatible API. */
    public boolean isHostedByOpenAi() {
        return isHostedByOpenAi(api, baseUrls);
    }

    /** A URL's query may hold a key, so the settings are not listed. */
    @Override
    public String toString() {
        return "providers." + name;
    }

    private static boolean isHostedByOpenAi(Api api, List<URI> baseUrls) {
        return api == Api.AZURE
                || (api != Api.SIMULATED && baseUrls.stream().map(Urls::host).anyMatch(OPENAI_HOST.asMatchPredicate()));
    }

    private static List<URI> baseUrls(Section section, Api api) {
        return section.get("base-url")
                .map(BaseUrls::read)
                .or(() -> api.defaultBaseUrl().map(List::of))
                .orElseThrow(() -> section.missing("base-url"));
    }

    private static @Nullable KeyFile keyFile(String name, Section section, Path folder) {
        Optional<Setting> file = section.get("api-key-file");
        if (file.isPresent() && section.get("api-key-env").isPresent()) {
            throw file.get().invalid("cannot be used together with api-key-env");
        }
        return file.map(setting -> new KeyFile("providers." + name + ".api-key-file", setting.path(folder)))
                .orElse(null);
    }

    /** The error never quotes the value, because it may be an API key that was pasted here by mistake. */
    private static String variableName(Setting setting) {
        if (!VARIABLE_NAME.matcher(setting.text()).matches()) {
            throw setting.invalid("must be the name of an environment variable, not the key itself");
        }
        return setting.text();
    }
}
