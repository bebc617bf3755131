package dev.venire.config.provider;

import java.net.URI;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The HTTP APIs that a provider can use, each with its default base URL if it has one. A constant's name in lower case
 * is the value of a provider's {@code api} setting.
 *
 * <p>To support another API, add a constant here and follow the steps in {@code dev.venire.llm.dialect.Dialect}. A
 * server that is compatible with OpenAI needs no code: it is configured as {@code openai} with a {@code base-url}.
 */
public enum Api {
    OPENAI("https://api.openai.com/v1"),
    OPENROUTER("https://openrouter.ai/api/v1"),
    AZURE(null),
    ANTHROPIC("https://api.anthropic.com/v1"),
    GEMINI("https://generativelanguage.googleapis.com/v1beta"),
    SIMULATED(null);

    private final @Nullable String defaultBaseUrl;

    Api(@Nullable String defaultBaseUrl) {
        this.defaultBaseUrl = defaultBaseUrl;
    }

    /** The name in the configuration. */
    String settingValue() {
        return name().toLowerCase(Locale.ROOT);
    }

    Optional<URI> defaultBaseUrl() {
        return Optional.ofNullable(defaultBaseUrl).map(URI::create);
    }
}
