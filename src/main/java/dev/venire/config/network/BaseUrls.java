package dev.venire.config.network;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.CharMatcher;
import dev.venire.config.reader.Setting;
import dev.venire.support.network.Urls;
import java.net.URI;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Reads {@code base-url}, which is one URL or a list of them. */
public final class BaseUrls {
    /** A URL may hold a comma, so one separates items only where another URL starts. */
    private static final Pattern SEPARATOR = Pattern.compile("\\s*,\\s*(?=https?://)");

    private static final Predicate<String> CREDENTIAL_PARAMETER = Pattern.compile(
                    "(?i)^[^=]*(key|token|secret|sig|pass|auth|code|credential)")
            .asPredicate();

    private BaseUrls() {}

    public static List<URI> read(Setting setting) {
        List<URI> urls = items(setting).stream().map(BaseUrls::httpUrl).toList();
        if (urls.isEmpty()) {
            throw setting.invalid("must list at least one URL");
        }
        Set<String> seen = new HashSet<>();
        for (URI url : urls) {
            if (!seen.add(canonical(url, parameter -> true))) {
                throw setting.invalid("lists " + Urls.withoutSecrets(url.toString()) + " twice");
            }
        }
        return urls;
    }

    /**
     * Stands for the servers in the hash of a cache key. One URL stands as it was written, which stored votes rely on.
     * Several stand in any order, and without the credentials in their queries.
     */
    public static String identity(List<URI> urls) {
        if (urls.size() == 1) {
            return urls.get(0).toString();
        }
        return urls.stream()
                .map(url -> canonical(url, CREDENTIAL_PARAMETER.negate()))
                .sorted()
                .collect(joining(" "));
    }

    private static List<Setting> items(Setting setting) {
        if (setting.value().isArray()) {
            return setting.list();
        }
        return SEPARATOR
                .splitAsStream(setting.text())
                .map(url -> new Setting(setting.location(), TextNode.valueOf(url)))
                .toList();
    }

    private static URI httpUrl(Setting setting) {
        URI url = setting.url("http", "https");
        if (url.getRawAuthority().contains("@")) {
            throw setting.invalid("may not hold a password; name a variable in api-key-env");
        }
        return url;
    }

    private static String canonical(URI url, Predicate<String> keptParameter) {
        String path = CharMatcher.is('/').trimTrailingFrom(url.getRawPath());
        String query = Urls.queryParameters(url).stream().filter(keptParameter).collect(joining("&"));
        return url.getScheme() + "://" + Urls.hostAndPort(url) + path + "?" + query;
    }
}
