package dev.venire.support.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import dev.venire.support.redis.RedisSettings.Login;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.tracing.TracingPolicy;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One pipelined connection, from its login until it is closed or a reply is late. Every failure is a {@link
 * RedisFailure}. It is confined to the event loop that opened it.
 */
final class RedisLink {
    private static final Duration TIMEOUT = Duration.ofSeconds(2);
    private static final int MAX_PENDING_COMMANDS = 65_536;

    private final Vertx vertx;
    private final HostAndPort address;

    /** Each link has its own client, because only closing a client closes a socket whose handshake failed or hangs. */
    private final Redis client;

    private final Future<RedisConnection> connection;
    private Future<?> lastReply = Future.succeededFuture();
    private volatile @Nullable RedisFailure closedBy;

    private RedisLink(Vertx vertx, HostAndPort address, RedisOptions options) {
        this.vertx = vertx;
        this.address = address;
        this.client = Redis.createClient(vertx, options);
        this.connection = withTimeout(Future.succeededFuture().compose(unused -> client.connect()))
                .onSuccess(open -> open.exceptionHandler(this::close).endHandler(end -> close()))
                .onFailure(this::close);
    }

    /** Looks the host up anew, connects and logs in. */
    static Future<RedisLink> open(Vertx vertx, RedisSettings settings, HostAndPort address, Login login) {
        RedisLink link = new RedisLink(
                vertx,
                address,
                new RedisOptions()
                        .setConnectionString((settings.tls() ? "rediss://" : "redis://") + userInfo(login) + address)
                        .setMaxWaitingHandlers(MAX_PENDING_COMMANDS)
                        .setTracingPolicy(TracingPolicy.IGNORE)
                        .setNetClientOptions(socketOptions(settings, address)));
        return link.connection.map(link);
    }

    /** Why the link is closed, or null if it is open. It may be called on any thread. */
    @Nullable
    RedisFailure closedBy() {
        return closedBy;
    }

    Future<Response> send(Request command) {
        return send(List.of(command)).map(replies -> replies.get(0));
    }

    /** Sends the commands in one write. The result fails if any of them does. */
    Future<List<Response>> send(List<Request> commands) {
        RedisFailure failure = closedBy;
        if (failure != null) {
            return Future.failedFuture(failure);
        }
        Future<List<Response>> replies = withTimeout(connection.result().batch(commands));
        lastReply = replies;
        return replies;
    }

    /** Redis replies in order, so every command so far is done when the last one is. */
    Future<Void> closeWhenIdle() {
        return lastReply.<Void>mapEmpty().otherwiseEmpty().onComplete(idle -> close());
    }

    void close() {
        close(RedisFailure.closed(address));
    }

    private void close(Throwable cause) {
        if (closedBy == null) {
            closedBy = RedisFailure.of(address, cause);
            client.close();
        }
    }

    private <T> Future<T> withTimeout(Future<T> reply) {
        Promise<T> limited = Promise.promise();
        long timer = vertx.setTimer(TIMEOUT.toMillis(), unused -> {
            RedisFailure late = RedisFailure.of(address, new TimeoutException("no answer within 2 s"));
            close(late);
            limited.tryFail(late);
        });
        reply.onComplete(unused -> vertx.cancelTimer(timer))
                .onComplete(
                        limited::tryComplete,
                        cause -> limited.tryFail(closedBy == null ? RedisFailure.of(address, cause) : closedBy));
        return limited.future();
    }

    private static String userInfo(Login login) {
        return login.password() == null
                ? ""
                : URLEncoder.encode(login.user(), UTF_8) + ":" + URLEncoder.encode(login.password(), UTF_8) + "@";
    }

    private static NetClientOptions socketOptions(RedisSettings settings, HostAndPort address) {
        NetClientOptions options = new NetClientOptions()
                .setConnectTimeout((int) TIMEOUT.toMillis())
                .setTrustOptions(settings.trust())
                .setHostnameVerificationAlgorithm("HTTPS");
        String seed = settings.seeds().get(0).getHost();
        if (settings.tls() && InetAddresses.isInetAddress(address.getHost()) && !InetAddresses.isInetAddress(seed)) {
            // Vert.x ignores the engine's options if a socket only turns to TLS after connecting.
            options.setSsl(true).setSslEngineOptions(new SeedNameTls(seed.replaceFirst("\\.$", "")));
        }
        return options;
    }
}
