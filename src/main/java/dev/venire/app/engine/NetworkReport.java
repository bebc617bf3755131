package dev.venire.app.engine;

import static java.util.stream.Collectors.joining;

import dev.venire.config.network.Proxy;
import dev.venire.config.provider.ProviderAccess;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.support.network.Urls;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What start-up says about the way to the providers.
 *
 * @param proxies a line for each provider that is called through a proxy
 * @param warnings the settings and variables that have no effect
 */
public record NetworkReport(List<String> proxies, List<String> warnings) {
    public static NetworkReport of(Setup setup) {
        List<String> proxies = new ArrayList<>();
        Set<String> warnings = new LinkedHashSet<>();
        for (ProviderSettings provider : setup.configuration().providers().values()) {
            ProviderAccess access = setup.accessTo(provider);
            List<URI> proxied = provider.baseUrls().stream()
                    .filter(url -> access.proxies().proxyFor(url).isPresent())
                    .toList();
            if (!proxied.isEmpty()) {
                Proxy proxy = access.proxies().proxyFor(proxied.get(0)).orElseThrow();
                proxies.add("provider %s: calls to %s go through the proxy %s (from %s)"
                        .formatted(provider.name(), hosts(proxied), proxy, proxy.source()));
            }
            if (provider.proxy() instanceof Proxy proxy
                    && proxied.size() < provider.baseUrls().size()) {
                warnings.add(proxy.source() + ": is not used for a server on loopback, which is never proxied");
            }
            warnings.addAll(access.authorities().warnings());
        }
        return new NetworkReport(List.copyOf(proxies), List.copyOf(warnings));
    }

    private static String hosts(List<URI> urls) {
        return urls.stream().map(Urls::hostAndPort).distinct().collect(joining(", "));
    }
}
