package dev.venire.grading.admission;

import com.google.common.collect.Lists;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.concurrent.WeightedSemaphore.Permit;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;

/** The room that one job holds, both in its stream's window and in the process. */
public final class JobRoom {
    private final MemoryAccount window;
    private final MemoryAccount process;
    private final Executor loop;
    private final List<Permit> permits = new ArrayList<>(4);
    private boolean closed;

    JobRoom(MemoryAccount window, MemoryAccount process, Executor loop) {
        this.window = window;
        this.process = process;
        this.loop = loop;
    }

    public MemoryAccount memory() {
        return process;
    }

    /** Waits for this much more memory, which is held until the job's result is taken. */
    public Uni<Void> reserve(long bytes) {
        return reserve(0, 0, bytes);
    }

    /** The window comes first, so that a stream whose client does not read holds nothing that others wait for. */
    Uni<Void> reserve(int calls, int grades, long bytes) {
        return track(window.acquireQueued(calls, bytes))
                .chain(() -> track(process.acquireQueued(grades, bytes)))
                .replaceWithVoid();
    }

    void close() {
        List<Permit> open;
        synchronized (this) {
            closed = true;
            open = List.copyOf(permits);
        }
        Lists.reverse(open).forEach(Permit::close);
    }

    private Uni<Permit> track(Permit permit) {
        synchronized (this) {
            if (!closed) {
                permits.add(permit);
                return permit.isGranted() ? permit.granted() : permit.granted().emitOn(loop);
            }
        }
        permit.close();
        return Uni.createFrom().nothing();
    }
}
