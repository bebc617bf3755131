package dev.venire.config.provider;

import dev.venire.config.network.ProxyRules;
import dev.venire.config.reader.Secret;
import dev.venire.support.network.TrustedAuthorities;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What it takes to call one provider, as its settings and the environment give it at start-up.
 *
 * @param apiKey the first key, which a key file may replace later
 * @param headers the values of the provider's {@code headers}, by name
 */
public record ProviderAccess(
        @Nullable Secret apiKey, Map<String, Secret> headers, ProxyRules proxies, TrustedAuthorities authorities) {

    /** Access that needs no secret to be present, for commands that call no judge. */
    public static ProviderAccess withoutKeys(
            ProviderSettings settings, Map<String, String> environment, TrustedAuthorities authorities) {
        ProxyRules proxies = new ProxyRules(settings.proxy(), environment);
        // A proxy variable that cannot be used must stop start-up, and not the first call.
        settings.baseUrls().forEach(proxies::proxyFor);
        return new ProviderAccess(null, Map.of(), proxies, authorities);
    }

    public ProviderAccess withKeys(ProviderSettings settings, Map<String, String> environment) {
        return new ProviderAccess(
                settings.apiKey(environment).orElse(null),
                settings.headers().resolve(environment),
                proxies,
                authorities);
    }
}
