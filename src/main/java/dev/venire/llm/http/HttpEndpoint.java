package dev.venire.llm.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.net.HostAndPort;
import dev.venire.config.network.Proxy;
import dev.venire.config.provider.ProviderAccess;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.config.reader.Secret;
import dev.venire.support.concurrent.EventLoop;
import dev.venire.support.network.Urls;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import io.vertx.core.tracing.TracingPolicy;
import java.net.InetAddress;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The pool of HTTP connections to one base URL. Requests must be posted on the provider's event loop. */
public final class HttpEndpoint {
    /** An HTTP response with its complete body. */
    @SuppressWarnings("ArrayRecordComponent") // A response is read once and never compared.
    public record Response(int status, MultiMap headers, byte[] body) {}

    private static final int CONNECT_TIMEOUT_MS = 10_000;
    /** The JDK sends a server's name in the TLS handshake by itself only if the name has a dot. */
    private static final Pattern UNDOTTED_NAME = Pattern.compile("[a-z]([a-z0-9-]{0,61}[a-z0-9])?");

    private final EventLoop loop;
    private final HttpClient client;
    private final URI baseUrl;
    private final Route route;
    private final Map<String, Secret> extraHeaders;
    private final Duration timeout;

    public HttpEndpoint(Vertx vertx, EventLoop loop, ProviderSettings settings, ProviderAccess access, URI baseUrl) {
        this.loop = loop;
        this.baseUrl = baseUrl;
        this.route = new Route(
                settings.name(), baseUrl, access.proxies().proxyFor(baseUrl).orElse(null));
        this.extraHeaders = access.headers();
        this.timeout = settings.timeout();
        this.client = vertx.createHttpClient(
                clientOptions(route, access),
                new PoolOptions().setHttp1MaxSize(settings.limits().maxConcurrency()));
    }

    /** Encodes a name for use as one path segment or as the value of a query parameter. */
    public static String urlEncode(String name) {
        return URLEncoder.encode(name, UTF_8).replace("+", "%20");
    }

    /** The path of the base URL, without a trailing slash. */
    public String basePath() {
        return CharMatcher.is('/').trimTrailingFrom(baseUrl.getRawPath());
    }

    /** The host as it is looked up, with any final dot. */
    public String host() {
        return HostAndPort.fromString(baseUrl.getRawAuthority()).getHost();
    }

    public String hostAndPort() {
        return Urls.hostAndPort(baseUrl);
    }

    public boolean isProxied() {
        return route.proxy() != null;
    }

    /** The proxy that reads each request, and so may have written an error response in the server's place. */
    public Optional<Proxy> forwardingProxy() {
        return route.isForwarded() ? Optional.ofNullable(route.proxy()) : Optional.empty();
    }

    /**
     * Builds the URL and headers of a JSON POST. A query in the base URL, such as an API version, is kept. The
     * provider's own {@code headers} replace any others of the same name.
     *
     * @param address the one of the host's addresses to connect to, or null to have its name looked up
     */
    public RequestOptions requestOptions(String path, Map<String, String> headers, @Nullable InetAddress address) {
        String query = baseUrl.getRawQuery() == null ? "" : (path.contains("?") ? "&" : "?") + baseUrl.getRawQuery();
        RequestOptions options = new RequestOptions()
                .setMethod(HttpMethod.POST)
                .setAbsoluteURI(baseUrl.getScheme() + "://" + baseUrl.getRawAuthority() + path + query)
                .putHeader(HttpHeaders.CONTENT_TYPE, "application/json")
                .putHeader(HttpHeaders.ACCEPT_ENCODING, HttpHeaders.IDENTITY)
                .putHeader(HttpHeaders.USER_AGENT, "venire");
        if (address != null) {
            options.setServer(SocketAddress.inetSocketAddress(options.getPort(), address.getHostAddress()));
        }
        headers.forEach(options::putHeader);
        extraHeaders.forEach((name, value) -> options.putHeader(name, value.reveal()));
        forwardingProxy()
                .map(Proxy::login)
                .ifPresent(login -> options.putHeader(HttpHeaders.PROXY_AUTHORIZATION, "Basic " + login.base64()));
        return options;
    }

    /**
     * Posts a body that is given in pieces. The result fails with a {@link TimeoutException} after the provider's
     * timeout, or with a {@link ConnectionException}. Cancelling it closes the connection.
     *
     * @param extraTime says how many more nanoseconds to wait, whenever the time is up
     */
    public Uni<Response> post(RequestOptions options, byte[][] body, LongSupplier extraTime) {
        return Uni.createFrom().emitter(emitter -> {
            HttpExchange exchange = new HttpExchange(emitter, route, body);
            Timeout timer = new Timeout(emitter, extraTime);
            emitter.onTermination(() -> {
                timer.cancel();
                exchange.cancel();
            });
            client.request(options).onComplete(exchange::send, failure -> emitter.fail(route.connectFailure(failure)));
        });
    }

    public void close() {
        client.close();
    }

    /** Fails one exchange when its time is up. */
    private final class Timeout {
        private final UniEmitter<?> emitter;
        private final LongSupplier extraTime;
        private Cancellable timer;

        Timeout(UniEmitter<?> emitter, LongSupplier extraTime) {
            this.emitter = emitter;
            this.extraTime = extraTime;
            this.timer = loop.schedule(timeout.toNanos(), this::expire);
        }

        void cancel() {
            timer.cancel();
        }

        private void expire() {
            long extra = extraTime.getAsLong();
            if (extra > 0) {
                timer = loop.schedule(extra, this::expire);
            } else {
                emitter.fail(new TimeoutException("no complete response within " + timeout.toMillis() / 1000.0 + " s"));
            }
        }
    }

    private static HttpClientOptions clientOptions(Route route, ProviderAccess access) {
        HttpClientOptions options = new HttpClientOptions()
                .setConnectTimeout(CONNECT_TIMEOUT_MS)
                .setMaxHeaderSize(64 * 1024)
                .setTracingPolicy(TracingPolicy.IGNORE)
                .setVerifyHost(true)
                .setForceSni(UNDOTTED_NAME.matcher(Urls.host(route.baseUrl())).matches());
        access.authorities().trustOptions().ifPresent(options::setTrustOptions);
        Proxy proxy = route.proxy();
        if (proxy != null) {
            // For a forwarded request, Vert.x would add the login to the shared RequestOptions once more at each call.
            options.setProxyOptions(route.isForwarded() ? proxy.options().setUsername(null) : proxy.options());
        }
        return options;
    }
}
