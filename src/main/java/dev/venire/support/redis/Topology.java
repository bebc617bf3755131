package dev.venire.support.redis;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.net.HostAndPort;
import io.vertx.redis.client.Response;
import io.vertx.redis.client.impl.ZModem;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Which primary holds each key.
 *
 * @param mode the kind of server that gave this answer
 * @param primariesByFirstSlot the owner of each range of hash slots; outside a cluster there is one range
 * @param informants the other servers that could give the same answer: sentinels, or the nodes of the cluster
 */
record Topology(Mode mode, NavigableMap<Integer, HostAndPort> primariesByFirstSlot, List<HostAndPort> informants) {
    enum Mode {
        STANDALONE,
        SENTINEL,
        CLUSTER
    }

    static Topology ofOnePrimary(Mode mode, HostAndPort primary, List<HostAndPort> informants) {
        return new Topology(mode, new TreeMap<>(Map.of(0, primary)), informants);
    }

    /** Reads the reply to CLUSTER SLOTS. Each range has its first and last slot, its primary, and then its replicas. */
    static Topology ofCluster(Response ranges, HostAndPort asked) {
        NavigableMap<Integer, HostAndPort> primaries = new TreeMap<>();
        Set<HostAndPort> nodes = new LinkedHashSet<>();
        for (Response range : ranges) {
            primaries.put(range.get(0).toInteger(), announced(range.get(2), asked));
            for (int i = 2; i < range.size(); i++) {
                nodes.add(announced(range.get(i), asked));
            }
        }
        return new Topology(Mode.CLUSTER, primaries, List.copyOf(nodes));
    }

    /** Reads a reply that begins with a host and a port. */
    static HostAndPort announced(Response node, HostAndPort asked) {
        Response host = node.get(0);
        return announced(host == null ? null : host.toString(), node.get(1).toInteger(), asked);
    }

    /** A node that does not know its host, or is behind a load balancer, means the host at which it was asked. */
    static HostAndPort announced(@Nullable String host, int port, HostAndPort asked) {
        boolean unknown = host == null || host.isEmpty() || host.equals("?");
        return HostAndPort.fromParts(unknown ? asked.getHost() : requireNonNull(host), port);
    }

    Set<HostAndPort> primaries() {
        return new LinkedHashSet<>(primariesByFirstSlot.values());
    }

    /** A slot that has no owner goes to a neighbour, which answers that it is not served. */
    HostAndPort primaryOf(String key) {
        int slot = mode == Mode.CLUSTER ? ZModem.generate(key) : 0;
        return requireNonNullElse(primariesByFirstSlot.floorEntry(slot), primariesByFirstSlot.firstEntry())
                .getValue();
    }
}
