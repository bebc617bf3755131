package dev.venire.config.server;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Splitter;
import com.google.common.net.HostAndPort;
import dev.venire.config.reader.Setting;
import dev.venire.support.redis.RedisSettings;
import dev.venire.support.redis.RedisSettings.Login;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the {@code redis} setting: one URL with one or more hosts, or several URLs. It takes the forms that the common
 * clients use for clusters and sentinels. Errors never quote a URL, because it may contain a password.
 */
public final class RedisUrl {
    private static final int DEFAULT_PORT = 6379;
    private static final int DEFAULT_SENTINEL_PORT = 26_379;

    private static final Pattern URL = Pattern.compile("(?:redis|valkey)(?<tls>s)?(?:[+-](?<kind>sentinel|cluster))?://"
            + "(?:(?<login>[^/?#]*)@)?(?<hosts>[^/?#]+)(?<path>[^?#]*)(?:\\?(?<query>[^#]*))?(?:#(?<fragment>.*))?");

    /** A password may hold a comma, but not a slash, so this comma is always between two URLs. */
    private static final Splitter URLS = Splitter.onPattern("\\s*,\\s*(?=[a-z+-]+://)");

    private static final Pattern PATH = Pattern.compile("(?:/(?<name>(?!\\d+$)[^/]+))?(?:/(?<database>\\d{1,9})?)?");
    private static final List<String> SENTINEL_PARAMETERS =
            List.of("sentinelMasterId", "sentinel_username", "sentinel_password");

    private RedisUrl() {}

    public static RedisSettings read(Setting setting) {
        List<RedisSettings> urls = (setting.value().isArray() ? setting.list() : List.of(setting))
                .stream()
                        .flatMap(item -> URLS.splitToStream(item.text()))
                        .map(url -> read(setting, url))
                        .toList();
        List<HostAndPort> seeds =
                urls.stream().flatMap(url -> url.seeds().stream()).distinct().toList();
        List<RedisSettings> merged =
                urls.stream().map(url -> url.withSeeds(seeds)).distinct().toList();
        if (merged.size() != 1) {
            throw setting.invalid("must be one URL, or several that differ only in their host and port");
        }
        return merged.get(0);
    }

    private static RedisSettings read(Setting setting, String text) {
        Matcher url = URL.matcher(text);
        if (!url.matches()) {
            throw setting.invalid("must be a URL such as redis://host:port, rediss://host:port or"
                    + " redis+sentinel://host:port,host:port/NAME");
        }
        boolean sentinel = "sentinel".equals(url.group("kind"));
        Matcher path = PATH.matcher(url.group("path"));
        if (!path.matches() || (!sentinel && (path.group("name") != null || url.group("query") != null))) {
            throw setting.invalid(
                    sentinel
                            ? "may have only a name and a database number after the hosts, as in /mymaster/1"
                            : "may have only a database number after the host, as in redis://host:6379/1");
        }
        List<HostAndPort> seeds = new ArrayList<>();
        for (String host : Splitter.on(',').trimResults().split(url.group("hosts"))) {
            seeds.add(seed(setting, host, sentinel ? DEFAULT_SENTINEL_PORT : DEFAULT_PORT));
        }
        Map<String, String> parameters = UrlParts.parameters(setting, url.group("query"), SENTINEL_PARAMETERS);
        String name = path.group("name") == null ? url.group("fragment") : path.group("name");
        String sentinelPassword = parameters.get("sentinel_password");
        return new RedisSettings(
                seeds,
                url.group("tls") != null,
                login(setting, url.group("login")),
                Integer.parseInt(requireNonNullElse(path.group("database"), "0")),
                name == null ? parameters.get("sentinelMasterId") : UrlParts.decode(setting, name),
                sentinelPassword == null
                        ? null
                        : new Login(parameters.getOrDefault("sentinel_username", ""), sentinelPassword),
                null);
    }

    /** Vert.x reads each address as a {@link URI}, which has no host if the name has an underscore. */
    private static HostAndPort seed(Setting setting, String hostAndPort, int defaultPort) {
        try {
            new URI("redis://" + hostAndPort).parseServerAuthority();
            return HostAndPort.fromString(hostAndPort).withDefaultPort(defaultPort);
        } catch (URISyntaxException | IllegalArgumentException e) {
            throw setting.invalid("needs a host name without an underscore, and a port of at most 65535; write any"
                    + " / ? or # in the password as %2F, %3F or %23");
        }
    }

    /** A single word is the password, as it is for redis-cli. */
    private static Login login(Setting setting, @Nullable String userInfo) {
        if (userInfo == null || userInfo.isEmpty()) {
            return Login.NONE;
        } else if (userInfo.contains("@")) {
            throw setting.invalid("has more than one @; write any @ in the password as %40");
        }
        int colon = userInfo.indexOf(':');
        return new Login(
                UrlParts.decode(setting, userInfo.substring(0, Math.max(0, colon))),
                UrlParts.decode(setting, userInfo.substring(colon + 1)));
    }
}
