package dev.venire.support.redis;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jboss.logging.Logger;

/** Logs each cause of trouble once, however many commands it fails. It is confined to one event loop. */
final class RedisLog {
    private static final Logger LOG = Logger.getLogger(ReconnectingRedis.class);

    /** Nothing shows that a refusal has ended, as other commands go on working, so its warning is repeated instead. */
    private static final Duration REPEAT_INTERVAL = Duration.ofMinutes(10);

    private final Set<String> causesOfOutage = new HashSet<>();
    private final Map<String, Long> lastWarned = new HashMap<>();
    private boolean silent;

    /** Ends all warnings, for a shutdown, in which connections close on purpose. */
    void silence() {
        silent = true;
    }

    void commandFailed(RedisFailure failure) {
        if (failure.isOutage()) {
            down(failure);
        } else if (isDue(failure.code())) {
            LOG.warnf(
                    "Redis refuses a command (%s). While it does, votes, quotas or spending are not shared in full.",
                    failure.getMessage());
        }
    }

    void down(RedisFailure failure) {
        if (!silent && causesOfOutage.add(failure.code())) {
            LOG.warnf(
                    "Redis cannot be used (%s). Until that server is back or replaced, its part of the cache is not"
                            + " shared and each replica uses only its share of the quotas.",
                    failure.getMessage());
        }
    }

    void up() {
        if (!causesOfOutage.isEmpty()) {
            causesOfOutage.clear();
            LOG.info("Redis is back");
        }
    }

    void discoveryFailed(RedisFailure failure) {
        if (isDue("discovery")) {
            LOG.warnf("Redis works, but a failover would not be followed (%s).", failure.getMessage());
        }
    }

    void primariesChanged(Topology topology) {
        if (topology.mode() == Topology.Mode.CLUSTER) {
            LOG.infof("Redis is a cluster with the primaries %s", topology.primaries());
        } else if (topology.mode() == Topology.Mode.SENTINEL) {
            LOG.infof("Redis's sentinels name the primary %s", topology.primaries());
        }
    }

    private boolean isDue(String subject) {
        long now = System.nanoTime();
        Long last = lastWarned.get(subject);
        boolean due = !silent && (last == null || now - last > REPEAT_INTERVAL.toNanos());
        if (due) {
            lastWarned.put(subject, now);
        }
        return due;
    }
}
