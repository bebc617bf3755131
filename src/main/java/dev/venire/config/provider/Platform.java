package dev.venire.config.provider;

import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The service or program that serves a provider's API. Those that share an API still differ in their routes, in how
 * they take a key, and in the settings that they honour.
 */
public enum Platform {
    OPENAI,
    BEDROCK,
    VERTEX,
    DEEPSEEK,
    GROQ,
    VLLM,
    SGLANG,
    LLAMA_CPP,
    OLLAMA;

    private static final int OLLAMA_PORT = 11_434;
    private static final Pattern BEDROCK_HOST =
            Pattern.compile("(^|\\.)bedrock-(runtime|mantle)[.-].*(amazonaws\\.com|api\\.aws)$");
    private static final Pattern VERTEX_HOST = Pattern.compile("aiplatform\\.(.+\\.)?googleapis\\.com$");
    private static final Pattern VERTEX_PATH = Pattern.compile("/projects/[^/]+/locations/[^/]+");

    /** The platform of a provider's servers, if their URLs all show the same one. */
    static Optional<Platform> atAll(List<URI> baseUrls) {
        List<Optional<Platform>> found =
                baseUrls.stream().map(Platform::at).distinct().toList();
        return found.size() == 1 ? found.get(0) : Optional.empty();
    }

    /** Recognises a platform by its host or, as through a gateway, by the form of its path. */
    private static Optional<Platform> at(URI baseUrl) {
        String host = baseUrl.getRawAuthority().replaceFirst(":\\d+$", "").toLowerCase(Locale.ROOT);
        if (VERTEX_HOST.matcher(host).find()
                || VERTEX_PATH.matcher(baseUrl.getRawPath()).find()) {
            return Optional.of(VERTEX);
        } else if (BEDROCK_HOST.matcher(host).find()) {
            return Optional.of(BEDROCK);
        } else if (host.equals("api.openai.com") || host.endsWith(".api.openai.com")) {
            return Optional.of(OPENAI);
        } else if (baseUrl.getRawAuthority().endsWith(":" + OLLAMA_PORT)) {
            return Optional.of(OLLAMA);
        }
        return switch (host) {
            case "api.deepseek.com" -> Optional.of(DEEPSEEK);
            case "api.groq.com" -> Optional.of(GROQ);
            case "ollama.com" -> Optional.of(OLLAMA);
            default -> Optional.empty();
        };
    }

    boolean serves(Api api) {
        return switch (api) {
            case OPENAI -> true;
            case ANTHROPIC -> this == BEDROCK || this == VERTEX;
            case GEMINI -> this == VERTEX;
            case OPENROUTER, AZURE, SIMULATED -> false;
        };
    }

    boolean takesReasoningBudget() {
        return this == VLLM || this == SGLANG || this == LLAMA_CPP;
    }

    boolean takesPdfs() {
        return this == OPENAI || this == BEDROCK || this == VERTEX;
    }

    /** The name in the configuration. */
    String settingValue() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
