package dev.venire.support.redis;

import dev.venire.support.concurrent.EventLoop;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.tracing.TracingPolicy;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Redis;
import io.vertx.redis.client.RedisConnection;
import io.vertx.redis.client.RedisOptions;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * A pipelined Redis connection that reconnects by itself. While it is down, commands fail immediately. Its heartbeat
 * also counts the server's replicas, so that each knows its share of a quota if Redis is lost.
 */
public final class ReconnectingRedis implements AutoCloseable {
    public static final String KEY_PREFIX = "venire:";

    private static final Logger LOG = Logger.getLogger(ReconnectingRedis.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(2);
    private static final Duration HEARTBEAT_INTERVAL = Duration.ofMillis(500);
    private static final int MAX_PENDING_COMMANDS = 65_536;
    private static final String REPLICAS_KEY = KEY_PREFIX + "replicas";

    /** Registers this replica, removes those that have been silent for ten seconds, and returns how many are left. */
    private static final String COUNT_REPLICAS_SCRIPT = """
            local now = tonumber(redis.call('TIME')[1])
            redis.call('ZADD', KEYS[1], now, ARGV[1])
            redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now - 10)
            redis.call('EXPIRE', KEYS[1], 60)
            return redis.call('ZCARD', KEYS[1])
            """;

    private final EventLoop loop;
    private final Vertx vertx;
    private final RedisOptions options;
    private final int minReplicas;
    private final String replicaId = UUID.randomUUID().toString();
    private final CompletableFuture<Boolean> firstHeartbeat = new CompletableFuture<>();
    private volatile @Nullable Redis client;
    private volatile @Nullable RedisConnection connection;
    private volatile int replicasSeen;
    private volatile boolean closed;
    private boolean warned;

    /** Blocks until the first attempt to connect has ended, so that even the first grades can use the cache. */
    public ReconnectingRedis(Vertx vertx, URI url, int minReplicas) {
        this.loop = new EventLoop(vertx);
        this.minReplicas = minReplicas;
        this.vertx = vertx;
        this.options = new RedisOptions()
                .setConnectionString(url.toString())
                .setMaxWaitingHandlers(MAX_PENDING_COMMANDS)
                .setTracingPolicy(TracingPolicy.IGNORE)
                .setNetClientOptions(new NetClientOptions()
                        .setConnectTimeout((int) TIMEOUT.toMillis())
                        .setHostnameVerificationAlgorithm("HTTPS"));
        loop.execute(this::heartbeat);
        firstHeartbeat.join();
    }

    public EventLoop loop() {
        return loop;
    }

    public boolean isUp() {
        return connection != null;
    }

    /** The number of replicas at the last successful heartbeat, and at least the configured minimum. */
    public int replicas() {
        return Math.max(minReplicas, replicasSeen);
    }

    /** Runs a Lua script on one key. It may be called from any thread, and completes on {@link #loop()}. */
    public Future<Response> eval(String script, String key, Object... arguments) {
        Request request = Request.cmd(Command.EVAL).arg(script).arg(1).arg(key);
        Arrays.stream(arguments).map(String::valueOf).forEach(request::arg);
        return send(List.of(request)).map(responses -> responses.get(0));
    }

    /** Sends the commands in one write. It may be called from any thread, and completes on {@link #loop()}. */
    public Future<List<Response>> send(List<Request> commands) {
        return Future.future(promise -> loop.execute(() -> {
            RedisConnection open = connection;
            if (open == null) {
                promise.fail("Redis is down");
            } else {
                withTimeout(open.batch(commands))
                        .onFailure(cause -> dropIfTimedOut(open, cause))
                        .onComplete(promise);
            }
        }));
    }

    /** Deregisters this replica and waits for the reply. Redis replies in order, so earlier commands are done too. */
    @Override
    public void close() {
        closed = true;
        send(List.of(Request.cmd(Command.ZREM).arg(REPLICAS_KEY).arg(replicaId)))
                .otherwiseEmpty()
                .toCompletionStage()
                .toCompletableFuture()
                .join();
        closeClient();
    }

    private void heartbeat() {
        if (closed) {
            return;
        }
        (isUp() ? Future.<Void>succeededFuture() : connect())
                .compose(connected -> eval(COUNT_REPLICAS_SCRIPT, REPLICAS_KEY, replicaId))
                .onSuccess(this::onHeartbeat)
                .onFailure(this::warnOnce)
                .onComplete(ended -> {
                    firstHeartbeat.complete(true);
                    loop.schedule(HEARTBEAT_INTERVAL.toNanos(), this::heartbeat);
                });
    }

    /** Connects with a new client, because only closing a client closes a socket whose handshake failed or hangs. */
    private Future<Void> connect() {
        closeClient();
        Redis newClient = Redis.createClient(vertx, options);
        client = newClient;
        return withTimeout(newClient.connect()).map(open -> {
            connection = open.exceptionHandler(cause -> drop(open)).endHandler(end -> drop(open));
            return null;
        });
    }

    private void closeClient() {
        Redis last = client;
        if (last != null) {
            last.close();
        }
    }

    private void onHeartbeat(Response replicas) {
        replicasSeen = replicas.toInteger();
        if (warned) {
            warned = false;
            LOG.info("Redis is back");
        }
    }

    /** Drops the connection after a timeout. An error reply, such as that of a full server, does not drop it. */
    private void dropIfTimedOut(RedisConnection open, Throwable cause) {
        if (cause instanceof TimeoutException) {
            warnOnce(cause);
            drop(open);
        }
    }

    private void drop(RedisConnection open) {
        if (open.equals(connection)) {
            connection = null;
            open.close();
        }
    }

    private void warnOnce(Throwable cause) {
        if (!warned && !closed) {
            warned = true;
            LOG.warnf(
                    "Redis cannot be used (%s). Until it is back, the shared cache is skipped and each replica uses only its share of the quotas.",
                    cause.getMessage());
        }
    }

    private <T> Future<T> withTimeout(Future<T> reply) {
        Promise<T> limited = Promise.promise();
        Cancellable timer =
                loop.schedule(TIMEOUT.toNanos(), () -> limited.tryFail(new TimeoutException("no answer within 2 s")));
        reply.onComplete(unused -> timer.cancel()).onComplete(limited::tryComplete, limited::tryFail);
        return limited.future();
    }
}
