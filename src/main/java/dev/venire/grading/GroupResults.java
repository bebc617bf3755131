package dev.venire.grading;

import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.concurrent.WeightedSemaphore.Permit;
import dev.venire.v1.Grade;
import java.util.ArrayList;
import java.util.List;

/**
 * Reserves memory for the grades of a group as far as they outgrow their estimate, which allows for short reasons. If
 * there is none, the group fails, and its votes so far come from the cache when it is sent again.
 */
final class GroupResults implements AutoCloseable {
    /** This much is left uncounted, so that an ordinary group is never refused after its judges were paid. */
    private static final long STEP_BYTES = 1 << 20;

    private final MemoryAccount memory;
    private final long estimatePerGrade;
    private final List<Permit> permits = new ArrayList<>();
    private long uncountedBytes;
    private boolean closed;

    GroupResults(MemoryAccount memory, long estimatePerGrade) {
        this.memory = memory;
        this.estimatePerGrade = estimatePerGrade;
    }

    synchronized void count(Grade grade) {
        uncountedBytes += grade.getSerializedSize() - estimatePerGrade;
        if (uncountedBytes > STEP_BYTES && !closed) {
            // The grades are held once as objects, and once more as the response.
            permits.add(memory.acquireOrThrow(0, 2 * uncountedBytes));
            uncountedBytes = 0;
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        permits.forEach(Permit::close);
    }
}
