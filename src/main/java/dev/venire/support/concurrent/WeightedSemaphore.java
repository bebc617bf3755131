package dev.venire.support.concurrent;

import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * A non-blocking semaphore that bounds work by both count and bytes. A permit is either acquired at once or refused, or
 * else queued for. Work that is larger than the whole limit is admitted alone, so that it is slow rather than
 * impossible.
 */
public final class WeightedSemaphore {
    private final long maxCount;
    private final long maxBytes;
    private final double queueShare;
    private final Set<Permit> queue = new LinkedHashSet<>();
    private long count;
    private long bytes;

    public WeightedSemaphore(long maxCount, long maxBytes) {
        this(maxCount, maxBytes, 1);
    }

    /**
     * Makes a semaphore whose queued work may use only a fraction of the limits. Without that reserve, the queue would
     * take every permit as it came free, and all other work would be refused.
     */
    public WeightedSemaphore(long maxCount, long maxBytes, double queueShare) {
        this.queueShare = queueShare;
        this.maxCount = maxCount;
        this.maxBytes = maxBytes;
    }

    /** Acquires a permit now, or throws {@link OverloadedException}. */
    public synchronized Permit acquireOrThrow(long permitCount, long permitBytes) {
        Permit permit = new Permit(permitCount, permitBytes);
        if (!permit.tryAcquire(1)) {
            throw new OverloadedException();
        }
        permit.granted.complete(permit);
        return permit;
    }

    /** Queues for a permit. It is returned before it is granted, so that it can be closed at any moment. */
    public synchronized Permit acquireQueued(long permitCount, long permitBytes) {
        Permit permit = new Permit(permitCount, permitBytes);
        if (queue.isEmpty() && permit.tryAcquire(queueShare)) {
            permit.granted.complete(permit);
        } else {
            queue.add(permit);
        }
        return permit;
    }

    public synchronized long count() {
        return count;
    }

    public synchronized long bytes() {
        return bytes;
    }

    public long maxBytes() {
        return maxBytes;
    }

    private synchronized List<Permit> release(Permit permit) {
        queue.remove(permit);
        if (permit.held) {
            permit.held = false;
            count -= permit.permitCount;
            bytes -= permit.permitBytes;
        }
        List<Permit> admitted = new ArrayList<>();
        for (Iterator<Permit> waiting = queue.iterator(); waiting.hasNext(); waiting.remove()) {
            Permit next = waiting.next();
            if (!next.tryAcquire(queueShare)) {
                break;
            }
            admitted.add(next);
        }
        return admitted;
    }

    /** A permit that is held or queued for. Closing it twice is harmless. */
    public final class Permit implements AutoCloseable {
        private final long permitCount;
        private final long permitBytes;
        private final CompletableFuture<Permit> granted = new CompletableFuture<>();
        private boolean held;

        private Permit(long permitCount, long permitBytes) {
            this.permitCount = permitCount;
            this.permitBytes = permitBytes;
        }

        public Uni<Permit> granted() {
            return Uni.createFrom().completionStage(granted);
        }

        @Override
        public void close() {
            release(this).forEach(next -> next.granted.complete(next));
        }

        private boolean tryAcquire(double share) {
            held = (count == 0 || count + permitCount <= share * (double) maxCount)
                    && (bytes == 0 || permitBytes == 0 || bytes + permitBytes <= share * (double) maxBytes);
            if (held) {
                count += permitCount;
                bytes += permitBytes;
            }
            return held;
        }
    }
}
