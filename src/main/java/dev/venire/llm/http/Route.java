package dev.venire.llm.http;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Throwables;
import dev.venire.config.network.Proxy;
import dev.venire.llm.http.ConnectionException.Reason;
import dev.venire.support.input.Excerpt;
import dev.venire.support.network.Urls;
import io.netty.handler.proxy.ProxyConnectException;
import io.netty.handler.ssl.NotSslRecordException;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.net.ProxyType;
import java.net.URI;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * The way to one server, direct or through a proxy. It says what went wrong on that way, and which setting mends it.
 *
 * @param provider the provider's name in the configuration
 */
record Route(String provider, URI baseUrl, @Nullable Proxy proxy) {
    private static final int MAX_ADDRESS_LENGTH = 200;

    // Netty and the JDK tell these cases apart only by their messages.
    private static final Pattern PROXY_WANTS_LOGIN = Pattern.compile("status: 407|authStatus|authMethod");
    private static final Pattern PROXY_FORBIDS = Pattern.compile("status: (3\\d\\d|4(?!08|29)\\d\\d|FORBIDDEN)");
    private static final Pattern WRONG_NAME = Pattern.compile("No (subject alternative|name matching)");
    private static final Pattern INCOMPATIBLE_TLS =
            Pattern.compile("protocol_version|handshake_failure|unrecognized_name|certificate_required");

    /** Whether the proxy is sent each request to read and pass on, instead of carrying a tunnel. */
    boolean isForwarded() {
        return proxy != null && proxy.type() == ProxyType.HTTP && !Urls.isHttps(baseUrl);
    }

    /** Explains why no connection was made. */
    ConnectionException connectFailure(Throwable failure) {
        if (has(failure, SSLException.class)) {
            return tlsFailure(failure);
        } else if (proxy == null) {
            return new ConnectionException(Reason.UNREACHABLE, messageOf(failure));
        } else if (failure instanceof ProxyConnectException) {
            return tunnelFailure(proxy, messageOf(failure).replaceFirst("^.*? => [^,]*, ", ""));
        }
        return new ConnectionException(Reason.UNREACHABLE, name(proxy) + " cannot be reached: " + messageOf(failure));
    }

    /** Explains a response that says that the call went the wrong way. A redirect could take the key to any host. */
    Optional<ConnectionException> wrongWay(HttpClientResponse response) {
        int status = response.statusCode();
        if (status / 100 == 3) {
            String location = response.getHeader("location");
            String target = location == null
                    ? "no address"
                    : redirectTarget(response.request().getURI(), location);
            return Optional.of(misconfigured(
                    "HTTP " + status + " redirects to " + target + ", and redirects are never followed",
                    "If you trust that address, change " + setting("base-url") + " to match."));
        } else if (status == 407 && proxy != null) {
            return Optional.of(tunnelFailure(proxy, "status: 407 Proxy Authentication Required"));
        }
        return Optional.empty();
    }

    ConnectionException unreadableEncoding(String encoding) {
        return new ConnectionException(
                Reason.UNREADABLE_ENCODING,
                "the response is encoded as " + Excerpt.oneLine(encoding, 40) + ", and only gzip and deflate are read."
                        + " Turn that off at the server, or ask for gzip in " + setting("headers") + ".");
    }

    private ConnectionException tunnelFailure(Proxy used, String answer) {
        String problem = name(used) + " did not connect to " + Urls.hostAndPort(baseUrl) + " (" + answer + ")";
        if (PROXY_WANTS_LOGIN.matcher(answer).find()) {
            return misconfigured(
                    problem,
                    (used.login() == null ? "Put a" : "Check the") + " user and password in its URL, which "
                            + setting("proxy") + " can set.");
        } else if (PROXY_FORBIDS.matcher(answer).find()) {
            return misconfigured(problem, "Have the proxy allow that host, or set " + setting("proxy") + " to none.");
        }
        return new ConnectionException(Reason.UNREACHABLE, problem);
    }

    private ConnectionException tlsFailure(Throwable failure) {
        String cause = messageOf(Throwables.getRootCause(failure));
        String start = "TLS to " + Urls.hostAndPort(baseUrl) + (proxy == null ? "" : " through " + name(proxy));
        String url = setting("base-url");
        if (has(failure, NotSslRecordException.class)) {
            return misconfigured(
                    start + " failed: the port does not speak TLS",
                    "If it serves plain HTTP, start " + url + " with http://.");
        } else if (has(failure, CertificateExpiredException.class)) {
            return misconfigured(
                    start + " failed: the certificate has expired (" + cause + ")",
                    "Renew it on the server at " + url + ", or check this machine's clock.");
        } else if (has(failure, CertificateNotYetValidException.class)) {
            return misconfigured(
                    start + " failed: the certificate is not valid yet (" + cause + ")",
                    "Check this machine's clock, and the server at " + url + ".");
        } else if (WRONG_NAME.matcher(cause).find()) {
            return misconfigured(
                    start + " failed: the certificate is for another name", "Use a name that it lists in " + url + ".");
        } else if (has(failure, CertPathBuilderException.class)) {
            return misconfigured(
                    start + " failed: the certificate is from an unknown authority",
                    "If " + url + " is right, set SSL_CERT_FILE to a PEM file with that authority's certificate.");
        } else if (has(failure, CertificateException.class)
                || INCOMPATIBLE_TLS.matcher(cause).find()) {
            return misconfigured(
                    start + " failed: " + cause, "Check SSL_CERT_FILE, and the TLS of the server at " + url + ".");
        }
        // A handshake that breaks off or times out may be an outage, though some plain HTTP servers act the same.
        return new ConnectionException(
                Reason.UNREACHABLE, start + " broke off (" + cause + "); the server is down, or serves plain HTTP");
    }

    private String redirectTarget(String requestUri, String location) {
        String target = Urls.withoutSecrets(location);
        try {
            target = baseUrl.resolve(Urls.withoutSecrets(requestUri))
                    .resolve(target)
                    .toString();
        } catch (IllegalArgumentException malformed) {
            // It is shown as it came.
        }
        return Excerpt.oneLine(target, MAX_ADDRESS_LENGTH);
    }

    private String setting(String key) {
        return "providers." + provider + "." + key;
    }

    private static String name(Proxy used) {
        return "the proxy " + used;
    }

    private static ConnectionException misconfigured(String problem, String remedy) {
        return new ConnectionException(Reason.MISCONFIGURED, problem + ". " + remedy);
    }

    private static boolean has(Throwable failure, Class<? extends Throwable> type) {
        return Throwables.getCausalChain(failure).stream().anyMatch(type::isInstance);
    }

    private static String messageOf(Throwable failure) {
        return requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
    }
}
