package dev.venire.config.provider;

import java.net.URI;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The wire protocols that providers speak. */
public enum Api {
    OPENAI("https://api.openai.com/v1"),
    OPENROUTER("https://openrouter.ai/api/v1"),
    AZURE(null),
    ANTHROPIC("https://api.anthropic.com/v1"),
    GEMINI("https://generativelanguage.googleapis.com/v1beta"),
    SIMULATED(null);

    private final @Nullable String usualBaseUrl;

    Api(@Nullable String usualBaseUrl) {
        this.usualBaseUrl = usualBaseUrl;
    }

    Optional<URI> usualBaseUrl() {
        return Optional.ofNullable(usualBaseUrl).map(URI::create);
    }
}
