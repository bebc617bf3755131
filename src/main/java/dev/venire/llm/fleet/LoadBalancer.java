package dev.venire.llm.fleet;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Chooses among several servers. The first call with a prompt prefix goes to the least busy server, which is the one
 * with the least product of calls in flight and recent latency. Later ones follow it, because that server has the
 * prefix in its cache, unless it is much busier than another.
 *
 * <p>Hashing the prefix would need no memory, but it gives a slow server as many grades as a fast one.
 */
final class LoadBalancer {

    private static final int MAX_PREFIXES = 16_384;

    /** The most calls that a server gets beyond its fair share, for the sake of its cache. */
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
        int lead = Math.min(MAX_LEAD, Math.max(2, maxConcurrency / servers / 2));
        int beyondLead = server.inFlight() - lead;
        return !server.wouldThrottle() && (beyondLead < 0 || isLessBusy(server, beyondLead, leastBusy));
    }

    /** Servers that are equally busy take turns. */
    private Server leastBusy(List<Server> servers, @Nullable Server avoided) {
        Server best = servers.get(turn % servers.size());
        for (int i = 1; i < servers.size(); i++) {
            Server next = servers.get((turn + i) % servers.size());
            int difference = drawback(next, avoided) - drawback(best, avoided);
            if (difference < 0 || (difference == 0 && isLessBusy(next, next.inFlight(), best))) {
                best = next;
            }
        }
        return best;
    }

    /** Until both servers have answered a call, they count as equally fast. */
    private static boolean isLessBusy(Server server, int inFlight, Server other) {
        if (server.recentLatency() == 0 || other.recentLatency() == 0) {
            return inFlight < other.inFlight();
        }
        return inFlight * server.recentLatency() < other.inFlight() * other.recentLatency();
    }

    /**
     * Ranks the reasons not to use a server, however busy the others are. A little over its limit is none: the fastest
     * server's limit is the first to be found, and the slowest would get all that is left.
     */
    private static int drawback(Server server, @Nullable Server avoided) {
        if (server.wouldThrottle()) {
            return 3;
        } else if (server == avoided) {
            return 2;
        }
        return server.inFlight() >= 2L * server.limit() ? 1 : 0;
    }
}
