package dev.venire.support.redis;

import com.google.common.net.HostAndPort;
import dev.venire.support.redis.Topology.Mode;
import io.vertx.core.Future;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One address, and the current connection to it. A connection to a server that has become read-only goes on serving
 * reads until a new one replaces it. All but {@link #outage} is confined to one event loop.
 */
final class RedisNode {
    private final Handshake handshake;
    private @Nullable Future<Mode> attempt;
    private volatile @Nullable RedisLink link;
    private volatile @Nullable RedisFailure outage;
    private boolean closed;

    RedisNode(Handshake handshake) {
        this.handshake = handshake;
    }

    HostAndPort address() {
        return handshake.address();
    }

    boolean isUp() {
        return link != null && outage() == null;
    }

    /** What is wrong with this node. It is null if nothing is, and until the first attempt to connect has ended. */
    @Nullable
    RedisFailure outage() {
        RedisLink current = link;
        RedisFailure known = outage;
        return known != null || current == null ? known : current.closedBy();
    }

    /** Makes a new connection, unless the present one is sound or a new one is on its way. */
    Future<Mode> connect() {
        if (closed) {
            return Future.failedFuture(RedisFailure.closed(address()));
        }
        if (attempt == null || (attempt.isComplete() && !isUp())) {
            attempt = handshake.run().map(this::adopt).onFailure(cause -> outage = RedisFailure.of(address(), cause));
        }
        return attempt;
    }

    Future<Response> send(Request command) {
        return send(List.of(command)).map(replies -> replies.get(0));
    }

    /** Commands wait only for the first attempt to connect. After that they fail immediately while the node is down. */
    Future<List<Response>> send(List<Request> commands) {
        RedisLink current = link;
        RedisFailure failure = outage();
        if (current != null && current.closedBy() == null) {
            return current.send(commands).onFailure(cause -> noteOutage(current, RedisFailure.of(address(), cause)));
        }
        return failure == null ? connect().compose(connected -> send(commands)) : Future.failedFuture(failure);
    }

    /** Closes the connection once its commands are answered, and likewise one that is still being made. */
    Future<Void> close() {
        closed = true;
        Future<?> settled = attempt == null ? Future.succeededFuture() : attempt;
        return settled.transform(ended -> link == null ? Future.succeededFuture() : link.closeWhenIdle());
    }

    private Mode adopt(Handshake.Result server) {
        RedisLink old = link;
        link = server.link();
        outage = server.outage();
        if (old != null) {
            old.closeWhenIdle();
        }
        return server.mode();
    }

    private void noteOutage(RedisLink used, RedisFailure failure) {
        if (failure.isOutage() && used.equals(link)) {
            outage = failure;
        }
    }
}
