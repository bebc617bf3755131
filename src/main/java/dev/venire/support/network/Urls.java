package dev.venire.support.network;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.net.InetAddresses;
import java.net.InetAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Reads the parts of an HTTP URL that holds no password. {@link URI#getHost} and {@link URI#getPort} do not serve: they
 * know nothing of a name with an underscore, such as that of a Compose service.
 */
public final class Urls {
    private Urls() {}

    /** The host in lower case, without a final dot or the brackets of an IPv6 address. */
    public static String host(URI url) {
        String host = url.getRawAuthority().replaceFirst(":\\d+$", "");
        return CharMatcher.anyOf("[].").trimFrom(host).toLowerCase(Locale.ROOT);
    }

    public static int port(URI url) {
        String port = url.getRawAuthority().replaceFirst("^(\\[.*]|[^:]*):?", "");
        if (port.isEmpty()) {
            return isHttps(url) ? 443 : 80;
        }
        return Integer.parseInt(port);
    }

    public static boolean isHttps(URI url) {
        return "https".equals(url.getScheme());
    }

    /** The address that a host spells out, or empty if it is a name. Nothing is looked up. */
    public static Optional<InetAddress> literalAddress(String host) {
        return InetAddresses.isInetAddress(host) ? Optional.of(InetAddresses.forString(host)) : Optional.empty();
    }

    /** Whether the URL means this machine. Servers print 0.0.0.0 as their address, and connecting to it works. */
    public static boolean isLoopback(URI url) {
        String host = host(url);
        return literalAddress(host)
                .map(address -> address.isLoopbackAddress() || address.isAnyLocalAddress())
                .orElseGet(() -> host.equals("localhost") || host.endsWith(".localhost"));
    }

    /** The query's {@code name=value} pairs, still encoded. */
    public static List<String> queryParameters(URI url) {
        return url.getRawQuery() == null
                ? List.of()
                : Splitter.on('&').omitEmptyStrings().splitToList(url.getRawQuery());
    }

    /** Any URL, even a malformed one, without the parts that may hold a secret: user, password, query and fragment. */
    public static String withoutSecrets(String url) {
        return url.replaceFirst("(?s)[?#].*", "").replaceFirst("//[^/]*@", "//");
    }

    /** Decodes percent escapes. A plus sign, and a percent sign that starts no escape, stand for themselves. */
    public static String percentDecode(String text) {
        String escaped = text.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25");
        return URLDecoder.decode(escaped, StandardCharsets.UTF_8);
    }

    /** The host and port as a message shows them, such as {@code example.com:443} or {@code [::1]:80}. */
    public static String hostAndPort(URI url) {
        String host = host(url);
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port(url);
    }
}
