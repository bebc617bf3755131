package dev.venire.support.concurrent;

import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * A bound on work in count and in bytes. Work either takes its share at once or is refused, or else waits in line.
 * What is larger than the whole is let in alone, so that it is slow rather than impossible.
 */
public final class WeightedSemaphore {
    private final long maxCount;
    private final long maxBytes;
    private final double shareOfLine;
    private final Set<Permit> line = new LinkedHashSet<>();
    private long count;
    private long bytes;

    public WeightedSemaphore(long maxCount, long maxBytes) {
        this(maxCount, maxBytes, 1);
    }

    /** The line is let in only up to this share of the whole. It would otherwise take each place as it came free. */
    public WeightedSemaphore(long maxCount, long maxBytes, double shareOfLine) {
        this.shareOfLine = shareOfLine;
        this.maxCount = maxCount;
        this.maxBytes = maxBytes;
    }

    /** Takes a share now, or throws {@link OverloadedException}. */
    public synchronized Permit acquireOrThrow(long wantedCount, long wantedBytes) {
        Permit permit = new Permit(wantedCount, wantedBytes);
        if (!permit.tryHold(1)) {
            throw new OverloadedException();
        }
        permit.granted.complete(permit);
        return permit;
    }

    /** Gets in line. The ticket exists before its share does, so that closing it is right at any moment. */
    public synchronized Permit acquireQueued(long wantedCount, long wantedBytes) {
        Permit permit = new Permit(wantedCount, wantedBytes);
        if (line.isEmpty() && permit.tryHold(shareOfLine)) {
            permit.granted.complete(permit);
        } else {
            line.add(permit);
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
        line.remove(permit);
        if (permit.held) {
            permit.held = false;
            count -= permit.ownCount;
            bytes -= permit.ownBytes;
        }
        List<Permit> admitted = new ArrayList<>();
        for (Iterator<Permit> waiting = line.iterator(); waiting.hasNext(); waiting.remove()) {
            Permit next = waiting.next();
            if (!next.tryHold(shareOfLine)) {
                break;
            }
            admitted.add(next);
        }
        return admitted;
    }

    /** A share, held or waited for. Closing it twice is harmless. */
    public final class Permit implements AutoCloseable {
        private final long ownCount;
        private final long ownBytes;
        private final CompletableFuture<Permit> granted = new CompletableFuture<>();
        private boolean held;

        private Permit(long ownCount, long ownBytes) {
            this.ownCount = ownCount;
            this.ownBytes = ownBytes;
        }

        public Uni<Permit> granted() {
            return Uni.createFrom().completionStage(granted);
        }

        @Override
        public void close() {
            release(this).forEach(next -> next.granted.complete(next));
        }

        private boolean tryHold(double share) {
            held = (count == 0 || count + ownCount <= share * (double) maxCount)
                    && (bytes == 0 || ownBytes == 0 || bytes + ownBytes <= share * (double) maxBytes);
            if (held) {
                count += ownCount;
                bytes += ownBytes;
            }
            return held;
        }
    }
}
