package dev.venire.grading;

import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.concurrent.WeightedSemaphore.Permit;
import dev.venire.v1.Grade;
import java.util.ArrayList;
import java.util.List;

/**
 * Counts the memory of a group's grades as far as they outgrow their estimate, which allows for short reasons. Its
 * judges have been paid by then, so the group fails only if it outgrows what one request may ever have.
 */
final class GroupResults implements AutoCloseable {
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
            memory.checkCanHold(2 * uncountedBytes);
            permits.add(memory.charge(2 * uncountedBytes));
            uncountedBytes = 0;
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        permits.forEach(Permit::close);
    }
}
