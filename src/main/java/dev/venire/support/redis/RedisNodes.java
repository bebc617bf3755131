package dev.venire.support.redis;

import com.google.common.net.HostAndPort;
import dev.venire.support.redis.Topology.Mode;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The servers of one Redis and the latest {@link Topology}, which {@link #refresh} keeps true. All but {@link #areUp}
 * is confined to one event loop.
 */
final class RedisNodes {
    private final Vertx vertx;
    private final RedisSettings settings;
    private final RedisLog log;
    private final Discovery discovery;
    private final Map<HostAndPort, RedisNode> nodes = new HashMap<>();
    private volatile List<RedisNode> primaries = List.of();
    private @Nullable Topology topology;
    private boolean outdated;
    private boolean closed;

    RedisNodes(Vertx vertx, RedisSettings settings, RedisLog log) {
        this.vertx = vertx;
        this.settings = settings;
        this.log = log;
        this.discovery = new Discovery(settings, this::get);
    }

    /** The topology, or null until some server has given one. */
    @Nullable
    Topology topology() {
        return topology;
    }

    RedisNode get(HostAndPort address) {
        RedisNode node =
                nodes.computeIfAbsent(address, unused -> new RedisNode(new Handshake(vertx, settings, address)));
        if (closed) {
            node.close();
        }
        return node;
    }

    /** Whether every primary is connected and, as far as is known, takes writes. */
    boolean areUp() {
        List<RedisNode> current = primaries;
        return !current.isEmpty() && current.stream().allMatch(RedisNode::isUp);
    }

    void markOutdated() {
        outdated = true;
    }

    /**
     * Asks for the topology again if it is in doubt. Sentinels are asked every time, because a primary that they have
     * replaced goes on taking writes for some seconds, and two primaries would each hand out the whole quota.
     */
    Future<Void> refresh() {
        boolean watched = topology != null && topology.mode() == Mode.SENTINEL;
        if (areUp() && !outdated && !watched) {
            return Future.succeededFuture();
        }
        if (topology != null && !areUp()) {
            discovery.doubtLastAnswer();
        }
        outdated = false;
        // A primary that comes back must be found even while no sentinel answers.
        primaries.forEach(this::reconnect);
        return discovery.discover().compose(this::adopt, this::onDiscoveryFailed);
    }

    Future<Void> close() {
        closed = true;
        return Future.join(List.copyOf(nodes.values()).stream()
                        .map(RedisNode::close)
                        .toList())
                .mapEmpty();
    }

    /** Only the first connections are waited for. Later, a primary that hangs must not delay the news of its heir. */
    private Future<Void> adopt(Topology found) {
        boolean first = topology == null;
        List<RedisNode> known = primaries;
        topology = found;
        primaries = found.primaries().stream().map(this::get).toList();
        if (!Set.copyOf(known).equals(Set.copyOf(primaries))) {
            log.primariesChanged(found);
        }
        closeUnused(found);
        Future<?> connected = Future.join(primaries.stream()
                .filter(node -> !known.contains(node))
                .map(this::reconnect)
                .toList());
        return first ? connected.<Void>mapEmpty().otherwiseEmpty() : Future.succeededFuture();
    }

    private Future<Mode> reconnect(RedisNode primary) {
        return primary.connect().onComplete(ended -> {
            RedisFailure outage = primary.outage();
            if (outage != null && primaries.contains(primary)) {
                log.down(outage);
            }
        });
    }

    private Future<Void> onDiscoveryFailed(Throwable cause) {
        RedisFailure failure = RedisFailure.of(settings.seeds().get(0), cause);
        if (areUp()) {
            log.discoveryFailed(failure);
        } else {
            log.down(failure);
        }
        return Future.succeededFuture();
    }

    private void closeUnused(Topology found) {
        List<RedisNode> unused = new ArrayList<>(nodes.values());
        unused.removeIf(node -> found.primaries().contains(node.address())
                || discovery.informants().contains(node.address()));
        for (RedisNode node : unused) {
            nodes.remove(node.address());
            node.close();
        }
    }
}
