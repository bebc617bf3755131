package dev.venire.grading.batch;

import dev.venire.store.batches.Leases;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * Keeps a replica from leasing just after a long outage. Every lease has run out by then, and until the other replicas
 * have renewed theirs, they look dead. Taking their items would count a death for each, and pay for its votes twice.
 */
final class OutageGrace {
    private static final Duration LONG_OUTAGE = Leases.LEASE_DURATION.dividedBy(2);

    /** Time for every replica to send two heartbeats. */
    private static final Duration GRACE = Duration.ofSeconds(2);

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

    /** Whether a long outage is under way, or has only just ended. */
    synchronized boolean isActive() {
        long now = nanoTime.getAsLong();
        return isLongOutage(now) || now - graceEnd < 0;
    }

    private boolean isLongOutage(long now) {
        return now - lastHeartbeat > LONG_OUTAGE.toNanos();
    }
}
