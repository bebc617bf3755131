package dev.venire.llm.dialect;

import dev.venire.config.provider.Hosting;
import dev.venire.config.provider.Platform;
import dev.venire.config.provider.ProviderSettings;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Chooses the header for a key. An API takes its own keys in its own header, and a cloud's tokens as a bearer. */
final class KeyHeader {
    private static final Pattern JSON_WEB_TOKEN = Pattern.compile("eyJ[\\w=-]*\\.[\\w=-]+\\.[\\w=-]*");
    private static final Pattern GOOGLE_TOKEN = Pattern.compile("ya29\\..+");
    private static final Pattern GOOGLE_API_KEY = Pattern.compile("(AIza|AQ\\.).+");
    private static final Pattern BEDROCK_KEY = Pattern.compile("(ABSK|bedrock-api-key-).+");

    private KeyHeader() {}

    /** The header as a map, which is empty if there is no key. */
    static Map<String, String> of(ProviderSettings provider, String ownHeader, @Nullable String key) {
        if (key == null) {
            return Map.of();
        }
        return isBearer(provider, key) ? Map.of("authorization", "Bearer " + key) : Map.of(ownHeader, key);
    }

    private static boolean isBearer(ProviderSettings provider, String key) {
        Hosting hosting = provider.hosting();
        if (hosting.auth() != null) {
            return hosting.auth() == Hosting.Auth.BEARER;
        }
        return switch (provider.api()) {
            case OPENAI, OPENROUTER, SIMULATED -> true;
            case AZURE -> JSON_WEB_TOKEN.matcher(key).matches();
            case GEMINI ->
                hosting.platform() == Platform.VERTEX
                        ? !GOOGLE_API_KEY.matcher(key).matches()
                        : GOOGLE_TOKEN.matcher(key).matches();
            case ANTHROPIC ->
                hosting.platform() != null
                        || BEDROCK_KEY.matcher(key).matches()
                        || (isAtAzure(provider) && JSON_WEB_TOKEN.matcher(key).matches());
        };
    }

    private static boolean isAtAzure(ProviderSettings provider) {
        return provider.baseUrls().stream()
                .allMatch(url -> url.getRawAuthority().endsWith(".azure.com"));
    }
}
