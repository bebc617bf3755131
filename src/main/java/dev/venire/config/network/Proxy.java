package dev.venire.config.network;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.net.HostAndPort;
import dev.venire.config.reader.Secret;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.network.Urls;
import io.vertx.core.net.ProxyOptions;
import io.vertx.core.net.ProxyType;
import java.util.Base64;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A forward proxy. Its {@code toString()} leaves out the login.
 *
 * @param source the setting or variable that names it
 */
public record Proxy(
        ProxyType type, HostAndPort address, @Nullable Login login, String source) implements ProxySetting {
    /** A user and a password. Some proxies take a token as the user, so both are secrets. */
    public record Login(Secret user, Secret password) {
        /** The credentials as HTTP's Basic scheme sends them. */
        public String base64() {
            return Base64.getEncoder().encodeToString((user.reveal() + ":" + password.reveal()).getBytes(UTF_8));
        }
    }

    /** This is more lenient than {@code URI}, as other tools are: the scheme and a password's escapes are optional. */
    private static final Pattern URL = Pattern.compile("(?:(?<scheme>[A-Za-z][A-Za-z0-9+]{0,15})://)?"
            + "(?:(?<user>[^:]*)(?::(?<password>.*))?@)?"
            + "(?<address>(?:[\\w.-]+|\\[[\\p{XDigit}.]*:[\\p{XDigit}:.]+])(?::\\d{1,5})?)/?");

    /** Errors never quote the text, because it may contain a password. */
    static Proxy parse(String text, String source) {
        Matcher parts = URL.matcher(text);
        if (!parts.matches()) {
            throw malformed(source);
        }
        ProxyType type = type(requireNonNullElse(parts.group("scheme"), "http"), source);
        Login login = parts.group("user") == null
                ? null
                : new Login(decoded(parts.group("user")), decoded(requireNonNullElse(parts.group("password"), "")));
        try {
            HostAndPort address = HostAndPort.fromString(parts.group("address"));
            return new Proxy(type, address.withDefaultPort(type == ProxyType.HTTP ? 80 : 1080), login, source);
        } catch (IllegalArgumentException portOutOfRange) {
            throw malformed(source);
        }
    }

    public ProxyOptions options() {
        ProxyOptions options =
                new ProxyOptions().setType(type).setHost(address.getHost()).setPort(address.getPort());
        return login == null
                ? options
                : options.setUsername(login.user().reveal())
                        .setPassword(login.password().reveal());
    }

    @Override
    public String toString() {
        return type.name().toLowerCase(Locale.ROOT) + "://" + address;
    }

    private static ProxyType type(String scheme, String source) {
        return switch (scheme.toLowerCase(Locale.ROOT)) {
            case "http" -> ProxyType.HTTP;
            case "socks5", "socks5h" -> ProxyType.SOCKS5;
            default ->
                throw new InvalidInputException(
                        source,
                        "a proxy at " + scheme + ":// is not supported; use http:// (which also carries HTTPS calls)"
                                + " or socks5://, or give the provider proxy: none");
        };
    }

    private static Secret decoded(String text) {
        return new Secret(Urls.percentDecode(text));
    }

    private static InvalidInputException malformed(String source) {
        return new InvalidInputException(source, "must be a proxy's URL, such as http://user:password@host:3128");
    }
}
