package dev.venire.llm.fleet;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Chooses among several servers. The first call with a prompt prefix goes to the server with the fewest calls in
 * flight. Later ones follow it, because that server has the prefix in its cache, unless it is much busier than another.
 *
 * <p>Hashing the prefix would need no memory, but it gives a slow server as many grades as a fast one.
 */
final class LoadBalancer {

    private static final int MAX_PREFIXES = 16_384;

    /** How many more calls than the least busy server has, at most, a server may get for the sake of its cache. */
    private static final int MAX_LEAD = 32;

    private final int maxConcurrency;
    private final Map<Long, Server> serverByPrefix = new LinkedHashMap<>(16, 0.75f, true);
    private int turn;

    LoadBalancer(int maxConcurrency) {
        this.maxConcurrency = maxConcurrency;
    }

    /**
     * Chooses the server for a call.
     *
     * @param prefix identifies the call's model and prompt prefix
     * @param avoided the server at which the call has just failed, if it has
     */
    Server choose(List<Server> servers, long prefix, @Nullable Server avoided) {
        Server leastBusy = leastBusy(servers, avoided);
        Server last = serverByPrefix.get(prefix);
        if (last != null && last != avoided && servers.contains(last) && mayTakeMore(last, leastBusy, servers.size())) {
            return last;
        }
        turn = servers.indexOf(leastBusy) + 1;
        serverByPrefix.put(prefix, leastBusy);
        if (serverByPrefix.size() > MAX_PREFIXES) {
            serverByPrefix.remove(serverByPrefix.keySet().iterator().next());
        }
        return leastBusy;
    }

    /** The lead is small when {@code max-concurrency} is, since the other servers would then run out of calls. */
    private boolean mayTakeMore(Server server, Server leastBusy, int servers) {
        int lead = Math.min(Math.min(MAX_LEAD, server.limit()), Math.max(2, maxConcurrency / servers / 2));
        return !server.wouldThrottle() && server.inFlight() - lead < Math.min(server.limit(), leastBusy.inFlight());
    }

    /** Servers that are equally busy take turns. */
    private Server leastBusy(List<Server> servers, @Nullable Server avoided) {
        Server best = servers.get(turn % servers.size());
        for (int i = 1; i < servers.size(); i++) {
            Server next = servers.get((turn + i) % servers.size());
            if (cost(next, avoided) < cost(best, avoided)) {
                best = next;
            }
        }
        return best;
    }

    /** Each drawback outweighs any number of calls in flight. */
    private static long cost(Server server, @Nullable Server avoided) {
        int drawback = server.wouldThrottle() ? 3 : server == avoided ? 2 : server.hasRoom() ? 0 : 1;
        return (long) drawback * Integer.MAX_VALUE + server.inFlight();
    }
}
