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
 * A pipelined connection that reconnects by itself. While it is down, commands fail at once. Its heartbeat also counts
 * the replicas, so that each knows its share of a quota when Redis is lost.
 */
public final class ReconnectingRedis implements AutoCloseable {
    public static final String KEY_PREFIX = "venire:";

    private static final Logger LOG = Logger.getLogger(ReconnectingRedis.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(2);
    private static final Duration HEARTBEAT = Duration.ofMillis(500);
    private static final int MAX_WAITING = 65_536;
    private static final String REPLICAS = KEY_PREFIX + "replicas";

    private static final String ROLL_CALL = """
            local now = tonumber(redis.call('TIME')[1])
            redis.call('ZADD', KEYS[1], now, ARGV[1])
            redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now - 10)
            redis.call('EXPIRE', KEYS[1], 60)
            return redis.call('ZCARD', KEYS[1])
            """;

    private final EventLoop loop;
    private final Vertx vertx;
    private final RedisOptions options;
    private final int fewestReplicas;
    private final String replica = UUID.randomUUID().toString();
    private final CompletableFuture<Boolean> firstBeat = new CompletableFuture<>();
    private volatile @Nullable Redis client;
    private volatile @Nullable RedisConnection connection;
    private volatile int replicasSeen;
    private volatile boolean closed;
    private boolean warned;

    /** Blocks until the first attempt to connect has ended, so that the first grades already find the cache. */
    public ReconnectingRedis(Vertx vertx, URI url, int fewestReplicas) {
        this.loop = new EventLoop(vertx);
        this.fewestReplicas = fewestReplicas;
        this.vertx = vertx;
        this.options = new RedisOptions()
                .setConnectionString(url.toString())
                .setMaxWaitingHandlers(MAX_WAITING)
                .setTracingPolicy(TracingPolicy.IGNORE)
                .setNetClientOptions(new NetClientOptions()
                        .setConnectTimeout((int) TIMEOUT.toMillis())
                        .setHostnameVerificationAlgorithm("HTTPS"));
        loop.execute(this::beat);
        firstBeat.join();
    }

    public EventLoop loop() {
        return loop;
    }

    public boolean isUp() {
        return connection != null;
    }

    /** How many replicas there were when Redis last said. */
    public int replicas() {
        return Math.max(fewestReplicas, replicasSeen);
    }

    /** Runs a Lua script on one key. It may be called from any thread, and completes on this link's loop. */
    public Future<Response> eval(String script, String key, Object... arguments) {
        Request request = Request.cmd(Command.EVAL).arg(script).arg(1).arg(key);
        Arrays.stream(arguments).map(String::valueOf).forEach(request::arg);
        return send(List.of(request)).map(responses -> responses.get(0));
    }

    /** Sends the commands in one write. It may be called from any thread, and completes on this link's loop. */
    public Future<List<Response>> send(List<Request> commands) {
        return Future.future(answered -> loop.execute(() -> {
            RedisConnection open = connection;
            if (open == null) {
                answered.fail("Redis is down");
            } else {
                inTime(open.batch(commands))
                        .onFailure(cause -> failed(open, cause))
                        .onComplete(answered);
            }
        }));
    }

    /** Waits for what was sent already, since Redis answers in order. */
    @Override
    public void close() {
        closed = true;
        send(List.of(Request.cmd(Command.ZREM).arg(REPLICAS).arg(replica)))
                .otherwiseEmpty()
                .toCompletionStage()
                .toCompletableFuture()
                .join();
        closeClient();
    }

    private void beat() {
        if (closed) {
            return;
        }
        (isUp() ? Future.<Void>succeededFuture() : connect())
                .compose(connected -> eval(ROLL_CALL, REPLICAS, replica))
                .onSuccess(this::counted)
                .onFailure(this::warn)
                .onComplete(ended -> {
                    firstBeat.complete(true);
                    loop.schedule(HEARTBEAT.toNanos(), this::beat);
                });
    }

    /** Each attempt has its own client, since only closing that closes a socket whose handshake failed or hangs. */
    private Future<Void> connect() {
        closeClient();
        Redis fresh = Redis.createClient(vertx, options);
        client = fresh;
        return inTime(fresh.connect()).map(open -> {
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

    private void counted(Response replicas) {
        replicasSeen = replicas.toInteger();
        if (warned) {
            warned = false;
            LOG.info("Redis is back");
        }
    }

    /** A server that has stopped answering is dropped. One that answers with an error, such as a full one, is not. */
    private void failed(RedisConnection open, Throwable cause) {
        if (cause instanceof TimeoutException) {
            warn(cause);
            drop(open);
        }
    }

    private void drop(RedisConnection open) {
        if (open.equals(connection)) {
            connection = null;
            open.close();
        }
    }

    private void warn(Throwable cause) {
        if (!warned && !closed) {
            warned = true;
            LOG.warnf(
                    "Redis cannot be used (%s). Until it can, its cache is missed and each replica keeps to its share of the quotas.",
                    cause.getMessage());
        }
    }

    private <T> Future<T> inTime(Future<T> answer) {
        Promise<T> limited = Promise.promise();
        Cancellable timer =
                loop.schedule(TIMEOUT.toNanos(), () -> limited.tryFail(new TimeoutException("no answer within 2 s")));
        answer.onComplete(unused -> timer.cancel()).onComplete(limited::tryComplete, limited::tryFail);
        return limited.future();
    }
}
