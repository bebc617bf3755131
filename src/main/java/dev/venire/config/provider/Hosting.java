package dev.venire.config.provider;

import dev.venire.config.reader.Section;
import dev.venire.config.reader.Setting;
import java.net.URI;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a provider's API is hosted, as far as that changes its requests.
 *
 * @param platform the platform that is configured or that the base URLs show, or null if it is not known
 * @param auth how the key is sent, or null if that depends on the platform and on the key's form
 */
public record Hosting(@Nullable Platform platform, @Nullable Auth auth) {
    /** The ways to send a key. */
    public enum Auth {
        /** As a bearer token, in the {@code Authorization} header. */
        BEARER,
        /** In the API's own header, such as Azure's {@code api-key}. */
        API_KEY
    }

    static Hosting read(Section section, Api api, List<URI> baseUrls) {
        if (api == Api.SIMULATED) {
            return new Hosting(null, null);
        }
        Platform platform = section.get("platform")
                .map(setting -> platform(setting, api))
                .or(() -> Platform.atAll(baseUrls).filter(found -> found.serves(api)))
                .orElse(null);
        boolean hasKeyHeader = api != Api.OPENAI && api != Api.OPENROUTER;
        List<Auth> ways = hasKeyHeader ? List.of(Auth.values()) : List.of(Auth.BEARER);
        return new Hosting(
                platform,
                section.get("auth").map(setting -> setting.choice(ways)).orElse(null));
    }

    private static Platform platform(Setting setting, Api api) {
        Platform platform = setting.choice(Platform.class);
        if (!platform.serves(api)) {
            List<String> apis = Arrays.stream(Api.values())
                    .filter(platform::serves)
                    .map(Api::settingValue)
                    .toList();
            throw setting.invalid(platform.settingValue() + " needs api: " + String.join(" or ", apis));
        }
        return platform;
    }
}
