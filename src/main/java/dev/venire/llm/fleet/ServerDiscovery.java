package dev.venire.llm.fleet;

import com.google.common.net.InetAddresses;
import dev.venire.llm.http.HttpEndpoint;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the servers behind one base URL, which are the addresses of its host name. The system's resolver is asked on a
 * worker thread, because Vert.x's own gives only one address, and reads the hosts file only once.
 */
final class ServerDiscovery {

    /**
     * How long an address is kept after the name has lost it. Large services list a few of their addresses in turn, and
     * each change would cost new connections.
     */
    private static final long KEEP_NANOS = Duration.ofSeconds(12).toNanos();

    private static final int MAX_ADDRESSES = 256;

    private final Vertx vertx;
    private final HttpEndpoint endpoint;
    private final String name;
    private final Map<Server.Location, Long> lastSeen = new LinkedHashMap<>();
    private @Nullable Future<?> lookUp;

    ServerDiscovery(Vertx vertx, HttpEndpoint endpoint, String name) {
        this.vertx = vertx;
        this.endpoint = endpoint;
        this.name = name;
    }

    /** Whether there is a name to look up. Behind a proxy there is none, since the proxy looks it up. */
    boolean isDynamic() {
        return !endpoint.isProxied() && !InetAddresses.isInetAddress(endpoint.host());
    }

    /** The servers known now. Until a look-up succeeds, it is the name itself, whose calls report the cause. */
    Set<Server.Location> locations() {
        return lastSeen.isEmpty() ? Set.of(new Server.Location(endpoint, name, null)) : lastSeen.keySet();
    }

    /** Looks the name up, unless that is under way. A failure changes nothing: the servers may outlast their DNS. */
    Future<?> refresh() {
        if (lookUp == null || lookUp.isComplete()) {
            lookUp = vertx.executeBlocking(this::addresses, false).map(this::update);
        }
        return lookUp;
    }

    /** A server with both an IPv4 and an IPv6 address is one server, so only the system's first family counts. */
    private List<InetAddress> addresses() throws UnknownHostException {
        InetAddress[] all = InetAddress.getAllByName(endpoint.host());
        return Arrays.stream(all)
                .filter(address -> address.getClass() == all[0].getClass())
                .limit(MAX_ADDRESSES)
                .toList();
    }

    private Set<Server.Location> update(List<InetAddress> addresses) {
        long now = System.nanoTime();
        addresses.forEach(address -> lastSeen.put(new Server.Location(endpoint, name, address), now));
        lastSeen.values().removeIf(seen -> now - seen > KEEP_NANOS);
        return locations();
    }
}
