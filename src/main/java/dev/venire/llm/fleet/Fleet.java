package dev.venire.llm.fleet;

import static java.util.Comparator.naturalOrder;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.llm.adaptive.Capacity;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.http.HttpEndpoint;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The servers of one provider. Calls go to those that are up. If none is, they go to those that can be reached, or
 * else to all, and the judges' circuit breakers decide when to stop.
 *
 * <p>Once it is set up, it is used only on the provider's event loop, except where a method says otherwise.
 */
public final class Fleet implements Capacity, AutoCloseable {

    private static final Logger LOG = Logger.getLogger(Fleet.class);
    private static final long REFRESH_MILLIS = 5_000;

    /** How long the first calls wait for all the names, so that they are not all sent to one server. */
    private static final long MAX_FIRST_LOOK_UP_SECONDS = 2;

    private final Vertx vertx;
    private final ProviderSettings settings;
    private final List<HttpEndpoint> endpoints;
    private final MeterRegistry meters;
    private final List<ServerDiscovery> discoveries = new ArrayList<>();
    private final Map<Server.Location, Server> servers = new LinkedHashMap<>();
    private final LoadBalancer balancer;

    /** The servers in the best state that any of them has. It is empty until their names have been looked up. */
    private volatile List<Server> usable = List.of();

    private Runnable onChange = () -> {};
    private boolean started;
    private volatile boolean closed;

    public Fleet(Vertx vertx, ProviderSettings settings, List<HttpEndpoint> endpoints, MeterRegistry meters) {
        this.vertx = vertx;
        this.settings = settings;
        this.endpoints = endpoints;
        this.meters = meters;
        this.balancer = new LoadBalancer(settings.limits().maxConcurrency());
        Multiset<String> names = HashMultiset.create();
        for (HttpEndpoint endpoint : endpoints) {
            // A name leaves out the URL's path and query, which may hold a secret.
            String name = endpoint.hostAndPort();
            int earlier = names.add(name, 1);
            discoveries.add(new ServerDiscovery(vertx, endpoint, earlier == 0 ? name : name + "#" + (earlier + 1)));
        }
        if (discoveries.stream().noneMatch(ServerDiscovery::isDynamic)) {
            started = true;
            updateServers();
        }
    }

    /** Sets what to run when there may be room for more calls although none has ended. */
    public void onChange(Runnable listener) {
        onChange = listener;
    }

    /** Begins to follow the servers' names, unless it has already. A provider that gets no call looks nothing up. */
    public void start() {
        if (!started) {
            started = true;
            refreshAll().timeout(MAX_FIRST_LOOK_UP_SECONDS, TimeUnit.SECONDS).onComplete(done -> updateServers());
            vertx.setPeriodic(REFRESH_MILLIS, this::refreshUntilClosed);
        }
    }

    @Override
    public int limit() {
        List<Server> known = usable;
        long total = known.stream().mapToLong(Server::limit).sum();
        int max = settings.limits().maxConcurrency();
        return known.isEmpty() ? max : (int) Math.min(max, total);
    }

    @Override
    public boolean hasRoom(int inFlight) {
        return usableHaveRoom() || serverToProbe() != null;
    }

    /**
     * Starts an attempt at the best server for it. The fleet must have room.
     *
     * @param failedAt the server at which the call's last attempt failed, if it had one
     */
    public Server.Call startCall(ModelCall call, String model, @Nullable Server failedAt) {
        return (hasSeveralServers() ? choose(call, model, failedAt) : usable.get(0)).startCall(call, model);
    }

    public boolean hasSeveralServers() {
        return servers.size() > 1;
    }

    /**
     * Sends a server no calls for a while, and returns how long that leaves the whole provider without a server.
     *
     * @param wholeUrl whether to pause the other addresses of its base URL too, which may be one service
     */
    public long pause(Server server, boolean wholeUrl, long nanos, long now) {
        HttpEndpoint endpoint = server.location().endpoint();
        for (Server other : servers.values()) {
            if (other == server || (wholeUrl && other.location().endpoint() == endpoint)) {
                other.pause(nanos, now);
            }
        }
        wakeAfter(nanos);
        return usable.stream().mapToLong(other -> other.pauseLeft(now)).min().orElse(0);
    }

    /** Forgets that calls were throttled, because a model has turned out to be down and not merely busy. */
    public void forgetThrottling() {
        long now = System.nanoTime();
        servers.values().forEach(server -> server.forgetThrottling(now));
    }

    /** Whether this server is left out in favour of another, so that its failures say nothing of a call or a model. */
    public boolean isReplaced(Server server) {
        return !server.health().isUp() && !usable.contains(server);
    }

    /** Whether no server took a connection when it was last tried. It may be called on any thread. */
    public boolean isUnreachable() {
        return usable.stream().anyMatch(server -> server.health().state() == ServerHealth.State.UNREACHABLE);
    }

    /** It may be called on any thread. */
    @Override
    public void close() {
        closed = true;
        endpoints.forEach(HttpEndpoint::close);
    }

    /** A call that has failed once is risked on a probe only if no other server has room. */
    private Server choose(ModelCall call, String model, @Nullable Server failedAt) {
        Server probed = serverToProbe();
        if (probed != null && (failedAt == null || !usableHaveRoom())) {
            return probed;
        }
        return balancer.choose(usable, 31 * call.prefix().digest().asLong() + model.hashCode(), failedAt);
    }

    private boolean usableHaveRoom() {
        for (Server server : usable) {
            if (server.hasRoom()) {
                return true;
            }
        }
        return false;
    }

    private @Nullable Server serverToProbe() {
        if (usable.size() == servers.size()) {
            return null;
        }
        long now = System.nanoTime();
        return servers.values().stream()
                .filter(server -> server.isReadyForProbe(now))
                .findFirst()
                .orElse(null);
    }

    private void wakeAfter(long nanos) {
        vertx.setTimer(TimeUnit.NANOSECONDS.toMillis(nanos) + 2, timer -> onChange.run());
    }

    private void refreshUntilClosed(long timer) {
        if (closed) {
            vertx.cancelTimer(timer);
        } else {
            refreshEach();
        }
    }

    /** Takes each answer as it comes, so that one slow name does not hold up the others. */
    private void refreshEach() {
        discoveries.stream()
                .filter(ServerDiscovery::isDynamic)
                .forEach(discovery -> discovery.refresh().onSuccess(found -> updateServers()));
    }

    private Future<?> refreshAll() {
        return Future.join(discoveries.stream()
                .filter(ServerDiscovery::isDynamic)
                .map(ServerDiscovery::refresh)
                .toList());
    }

    private void updateServers() {
        Set<Server.Location> current = new LinkedHashSet<>();
        discoveries.forEach(discovery -> current.addAll(discovery.locations()));
        servers.values().stream()
                .filter(server -> !current.contains(server.location()))
                .forEach(Server::retire);
        servers.keySet().retainAll(current);
        for (Server.Location location : current) {
            servers.computeIfAbsent(location, unused -> new Server(location, settings, meters, this::updateHealth));
        }
        updateUsable();
    }

    private void updateHealth(Server server, ServerHealth.State before) {
        ServerHealth.State state = server.health().state();
        if (state == ServerHealth.State.UNREACHABLE) {
            // Its name may have another address by now.
            refreshEach();
        }
        if (state != ServerHealth.State.UP) {
            wakeAfter(server.health().probeDelayNanos());
        }
        if (state == before) {
            return;
        }
        updateUsable();
        if (hasSeveralServers() && state == ServerHealth.State.UP) {
            LOG.infof("Provider %s takes back its server %s", settings.name(), server.location());
        } else if (hasSeveralServers() && before == ServerHealth.State.UP) {
            String cause = state == ServerHealth.State.UNREACHABLE ? "cannot be reached" : "fails its calls";
            LOG.warnf("Provider %s leaves out its server %s, which %s", settings.name(), server.location(), cause);
        }
    }

    private void updateUsable() {
        ServerHealth.State best = servers.values().stream()
                .map(server -> server.health().state())
                .min(naturalOrder())
                .orElseThrow();
        usable = servers.values().stream()
                .filter(server -> server.health().state() == best)
                .toList();
        onChange.run();
    }
}
