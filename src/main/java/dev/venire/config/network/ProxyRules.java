package dev.venire.config.network;

import dev.venire.support.network.Urls;
import java.net.URI;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Decides which proxy, if any, carries the calls to each URL of one provider. Loopback is never proxied. Otherwise the
 * provider's own setting decides, and without one the usual variables do. Those apply only to {@code https}, so that
 * judges inside a cluster stay direct.
 */
public final class ProxyRules {
    private final ProxySetting setting;
    private final Map<String, String> environment;

    public ProxyRules(ProxySetting setting, Map<String, String> environment) {
        this.setting = setting;
        this.environment = environment;
    }

    /** A variable is parsed only for a URL that would use it, so that a bad one stops no other configuration. */
    public Optional<Proxy> proxyFor(URI url) {
        if (Urls.isLoopback(url) || setting == ProxySetting.Keyword.NONE) {
            return Optional.empty();
        } else if (setting instanceof Proxy proxy) {
            return Optional.of(proxy);
        } else if (!Urls.isHttps(url) || isExempt(url)) {
            return Optional.empty();
        }
        return firstSet("https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY")
                .map(variable -> Proxy.parse(valueOf(variable), variable));
    }

    private boolean isExempt(URI url) {
        return firstSet("no_proxy", "NO_PROXY")
                .filter(variable -> NoProxyList.parse(valueOf(variable)).contains(url))
                .isPresent();
    }

    private Optional<String> firstSet(String... variables) {
        return Stream.of(variables).filter(name -> !valueOf(name).isEmpty()).findFirst();
    }

    private String valueOf(String variable) {
        return environment.getOrDefault(variable, "").strip();
    }
}
