package dev.venire.support.redis;

import dev.venire.support.concurrent.EventLoop;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A Redis that reconnects and follows failovers by itself. While a key's server is down, commands on it fail
 * immediately. The heartbeat also counts Venire's replicas, so that each knows its share of a quota if Redis is lost.
 *
 * <p>Every command is on one key, so that it is valid in a cluster. Scripts are sent whole, so that a new primary need
 * not know them.
 */
public final class ReconnectingRedis implements AutoCloseable {
    /** A look-up of one key. */
    public interface Read {
        String key();

        /** Takes the value, which is null if there is none or its server cannot be used. */
        void complete(@Nullable Response value);
    }

    /** A command on one key that is safe to repeat, and whose reply is not needed. */
    public record Write(String key, Request command) {}

    public static final String KEY_PREFIX = "venire:";
    static final String REPLICAS_KEY = KEY_PREFIX + "replicas";

    private static final Duration HEARTBEAT_INTERVAL = Duration.ofMillis(500);

    /** Registers this replica, removes those that have been silent for ten seconds, and returns how many are left. */
    private static final String COUNT_REPLICAS_SCRIPT = """
            local now = tonumber(redis.call('TIME')[1])
            redis.call('ZADD', KEYS[1], now, ARGV[1])
            redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now - 10)
            redis.call('EXPIRE', KEYS[1], 60)
            return redis.call('ZCARD', KEYS[1])
            """;

    private final EventLoop loop;
    private final RedisLog log = new RedisLog();
    private final RedisNodes nodes;
    private final RedisRouter router;
    private final int minReplicas;
    private final String replicaId = UUID.randomUUID().toString();
    private final CompletableFuture<Boolean> firstHeartbeat = new CompletableFuture<>();
    private volatile int replicasSeen;
    private boolean closed;

    /** Blocks until the first attempt to connect has ended, so that even the first grades can use the cache. */
    public ReconnectingRedis(Vertx vertx, RedisSettings settings, int minReplicas) {
        this.loop = new EventLoop(vertx);
        this.nodes = new RedisNodes(vertx, settings, log);
        this.router = new RedisRouter(nodes, log);
        this.minReplicas = minReplicas;
        loop.execute(this::heartbeat);
        firstHeartbeat.join();
    }

    public EventLoop loop() {
        return loop;
    }

    /** Whether every primary is connected and takes writes. Some commands may work even if not. */
    public boolean isUp() {
        return nodes.areUp();
    }

    /** The number of replicas at the last successful heartbeat, and at least the configured minimum. */
    public int replicas() {
        return Math.max(minReplicas, replicasSeen);
    }

    /** Runs a Lua script on one key. It may be called from any thread, and completes on {@link #loop()}. */
    public Future<Response> eval(String script, String key, Object... arguments) {
        Request request = Request.cmd(Command.EVAL).arg(script).arg(1).arg(key);
        Arrays.stream(arguments).map(String::valueOf).forEach(request::arg);
        return Future.future(promise -> loop.execute(() -> {
            if (closed) {
                promise.fail("the connection to Redis is closed");
            } else {
                router.send(key, request).onComplete(promise);
            }
        }));
    }

    /** Reads the keys with one round trip to each server. It must be called on {@link #loop()}. */
    public void read(List<? extends Read> reads) {
        router.read(reads);
    }

    /** Sends the commands in one write to each server. It must be called on {@link #loop()}. */
    public void write(List<Write> writes) {
        router.sendAll(writes, Write::key, Write::command, (write, reply) -> {});
    }

    /** Deregisters this replica, and waits until the commands so far are answered or have timed out. */
    @Override
    public void close() {
        Future.<Void>future(done -> loop.execute(() -> disconnect().onComplete(done)))
                .toCompletionStage()
                .toCompletableFuture()
                .join();
    }

    private Future<Void> disconnect() {
        if (closed) {
            return Future.succeededFuture();
        }
        closed = true;
        log.silence();
        return router.send(
                        REPLICAS_KEY,
                        Request.cmd(Command.ZREM).arg(REPLICAS_KEY).arg(replicaId))
                .transform(deregistered -> nodes.close());
    }

    private void heartbeat() {
        if (closed) {
            return;
        }
        nodes.refresh()
                .compose(refreshed -> eval(COUNT_REPLICAS_SCRIPT, REPLICAS_KEY, replicaId))
                .onSuccess(this::onHeartbeat)
                .onComplete(ended -> {
                    firstHeartbeat.complete(true);
                    loop.schedule(HEARTBEAT_INTERVAL.toNanos(), this::heartbeat);
                });
    }

    private void onHeartbeat(Response replicas) {
        replicasSeen = replicas.toInteger();
        if (nodes.areUp()) {
            log.up();
        }
    }
}
