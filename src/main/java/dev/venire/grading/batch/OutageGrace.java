package dev.venire.grading.batch;

import dev.venire.store.batches.Leases;
import dev.venire.store.database.Database;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * Keeps a replica from taking over others' items just after a long outage. Every lease has run out by then, and until
 * the others have renewed theirs, they look dead. Taking an item would count a death, and pay for its votes twice.
 */
final class OutageGrace {
    private static final Duration LONG_OUTAGE = Leases.LEASE_DURATION.dividedBy(2);

    /** Time for a replica whose heartbeat hangs on a lost connection to give that up, and to send two more. */
    private static final Duration GRACE = Database.TIMEOUT.plusSeconds(3);

    private final LongSupplier nanoTime;
    private long lastHeartbeat;
    private long graceEnd;

    OutageGrace(LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
        this.lastHeartbeat = nanoTime.getAsLong();
        this.graceEnd = lastHeartbeat;
    }

    synchronized void heartbeatSucceeded() {
        long now = nanoTime.getAsLong();
        if (isLongOutage(now)) {
            graceEnd = now + GRACE.toNanos();
        }
        lastHeartbeat = now;
    }

    /** Whether this replica has long been unable to send a heartbeat, and so to renew a lease. */
    synchronized boolean isCutOff() {
        return isLongOutage(nanoTime.getAsLong());
    }

    /** Whether a long outage is under way, or has only just ended. */
    synchronized boolean isActive() {
        long now = nanoTime.getAsLong();
        return isLongOutage(now) || now - graceEnd < 0;
    }

    private boolean isLongOutage(long now) {
        return now - lastHeartbeat > LONG_OUTAGE.toNanos();
    }
}
