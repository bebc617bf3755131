package dev.venire.support.concurrent;

import dev.venire.support.concurrent.WeightedSemaphore.Permit;
import dev.venire.support.input.InvalidInputException;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * The permits that one call, or one item of a stream, holds of a {@link WeightedSemaphore}. Each step that makes copies
 * acquires a permit for them first, and closes it when they are gone.
 */
public final class MemoryAccount {
    private final WeightedSemaphore semaphore;
    private final long maxBytes;
    private final List<Permit> kept = new ArrayList<>(1);
    private boolean ended;

    // The semaphore changes these under its lock.
    volatile long bytes;
    boolean isQueued;

    MemoryAccount(WeightedSemaphore semaphore, long maxBytes) {
        this.semaphore = semaphore;
        this.maxBytes = maxBytes;
    }

    public long bytes() {
        return bytes;
    }

    /** Throws an {@link InvalidInputException} if the work could not have this much more, even if it ran alone. */
    public void checkCanHold(long moreBytes) {
        if (bytes + moreBytes > maxBytes) {
            throw new InvalidInputException(
                    "",
                    ("the request needs about %d MiB of memory, and this server's heap allows one request %d MiB;"
                                    + " send less at once, or give the server a larger heap with -Xmx in JAVA_OPTS")
                            .formatted(((bytes + moreBytes) >> 20) + 1, maxBytes >> 20));
        }
    }

    /** Acquires a permit now, or throws an {@link OverloadedException} or what {@link #checkCanHold} throws. */
    public Permit acquireOrThrow(long count, long moreBytes) {
        checkCanHold(moreBytes);
        Permit permit = semaphore.tryAcquire(this, count, moreBytes);
        if (permit == null) {
            throw new OverloadedException();
        }
        return permit;
    }

    /** Queues for a permit. It is returned before it is granted, so that it can be closed at any moment. */
    public Permit acquireQueued(long count, long moreBytes) {
        return semaphore.acquireQueued(this, count, moreBytes);
    }

    /** Counts memory that is in use already, and so cannot be refused. New work has that much less room. */
    public Permit charge(long moreBytes) {
        return semaphore.acquirePastLimit(this, moreBytes);
    }

    /** Holds a permit while the work runs. It waits for one if it must, and is overloaded after {@code maxWait}. */
    public <T> Uni<T> whileHolding(long moreBytes, Duration maxWait, Supplier<Uni<T>> work) {
        return Uni.createFrom().deferred(() -> {
            Permit permit = acquireOrQueue(moreBytes);
            return Finally.run(() -> await(permit, maxWait).chain(work::get), permit::close);
        });
    }

    /** Waits as {@link #whileHolding} does, for a permit that is then {@linkplain #keep kept}. */
    public Uni<Void> awaitAndKeep(long moreBytes, Duration maxWait) {
        return Uni.createFrom().deferred(() -> {
            Permit permit = acquireOrQueue(moreBytes);
            keep(permit);
            return await(permit, maxWait).replaceWithVoid();
        });
    }

    /** Keeps a permit until the call ends, for something that outlives the step that made it. */
    public void keep(Permit permit) {
        synchronized (kept) {
            if (!ended) {
                kept.add(permit);
                return;
            }
        }
        permit.close();
    }

    /** Closes the permits that are kept, as a stream does when it has sent one page and reads the next. */
    public void releaseKept() {
        List<Permit> released;
        synchronized (kept) {
            released = List.copyOf(kept);
            kept.clear();
        }
        released.forEach(Permit::close);
    }

    /** Ends the call. Work that goes on after it keeps the permits that it closes itself. */
    public void end() {
        synchronized (kept) {
            ended = true;
        }
        releaseKept();
    }

    private Permit acquireOrQueue(long moreBytes) {
        checkCanHold(moreBytes);
        Permit now = semaphore.tryAcquire(this, 0, moreBytes);
        return now != null ? now : acquireQueued(0, moreBytes);
    }

    /** A permit is granted on whichever thread freed its room, so this returns to the waiter's event loop. */
    private static Uni<Permit> await(Permit permit, Duration maxWait) {
        if (permit.isGranted()) {
            return permit.granted();
        }
        Context waiter = Vertx.currentContext();
        Uni<Permit> granted = permit.granted().ifNoItem().after(maxWait).failWith(OverloadedException::new);
        return waiter == null ? granted : granted.emitOn(task -> waiter.runOnContext(unused -> task.run()));
    }
}
