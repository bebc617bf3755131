package dev.venire.llm.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.llm.dialect.Dialect;
import dev.venire.support.concurrent.EventLoop;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.tracing.TracingPolicy;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A provider's pool of connections. Every method is called on the provider's event loop. */
public final class HttpEndpoint {
    /** A whole HTTP response. */
    @SuppressWarnings("ArrayRecordComponent")
    public // Read once, and never compared.
    record Response(int status, MultiMap headers, byte[] body) {}

    private static final int CONNECT_TIMEOUT_MS = 10_000;

    private final EventLoop loop;
    private final HttpClient client;
    private final URI baseUrl;
    private final Duration timeout;

    public HttpEndpoint(Vertx vertx, EventLoop loop, ProviderSettings settings, URI baseUrl) {
        this.loop = loop;
        this.baseUrl = baseUrl;
        this.timeout = settings.timeout();
        this.client = vertx.createHttpClient(
                new HttpClientOptions()
                        .setConnectTimeout(CONNECT_TIMEOUT_MS)
                        .setMaxHeaderSize(64 * 1024)
                        .setTracingPolicy(TracingPolicy.IGNORE),
                new PoolOptions().setHttp1MaxSize(settings.limits().maxConcurrency()));
    }

    /** A name as one segment of a path, or as the value of a query's parameter. */
    public static String segment(String name) {
        return URLEncoder.encode(name, UTF_8).replace("+", "%20");
    }

    /** Where and how one judge posts. A query in the base URL, such as an API version, is kept. */
    public RequestOptions target(Dialect dialect, @Nullable String key) {
        String path = dialect.path(CharMatcher.is('/').trimTrailingFrom(baseUrl.getRawPath()));
        String query = baseUrl.getRawQuery() == null ? "" : (path.contains("?") ? "&" : "?") + baseUrl.getRawQuery();
        RequestOptions target = new RequestOptions()
                .setMethod(HttpMethod.POST)
                .setAbsoluteURI(baseUrl.getScheme() + "://" + baseUrl.getRawAuthority() + path + query)
                .putHeader(HttpHeaders.CONTENT_TYPE, "application/json")
                .putHeader(HttpHeaders.ACCEPT_ENCODING, HttpHeaders.IDENTITY)
                .putHeader(HttpHeaders.USER_AGENT, "venire");
        dialect.headers(key).forEach(target::putHeader);
        return target;
    }

    /** Fails with a {@link TimeoutException} when time is up. Cancelling it closes the socket. */
    public Uni<Response> post(RequestOptions target, byte[][] body) {
        return Uni.createFrom().emitter(caller -> {
            HttpExchange exchange = new HttpExchange(caller, body);
            Cancellable timer = loop.schedule(
                    timeout.toNanos(),
                    () -> caller.fail(
                            new TimeoutException("no whole answer within " + timeout.toMillis() / 1000.0 + " s")));
            caller.onTermination(() -> {
                timer.cancel();
                exchange.abandon();
            });
            client.request(target).onComplete(exchange::send, caller::fail);
        });
    }

    public void close() {
        client.close();
    }
}
