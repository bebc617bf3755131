package dev.venire.support.concurrent;

import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A non-blocking semaphore that bounds work by both count and bytes. A permit is either acquired at once or refused, or
 * else queued for. The permits of one piece of work share a {@link MemoryAccount}, since work learns what it needs step
 * by step. Three rules keep all work moving:
 *
 * <ul>
 *   <li>An account counts for no more than the queue's share of the limit. So work that is larger than the limit runs
 *       beside small work, but never beside other large work.
 *   <li>Accounts that wait for more go before new ones, and the one that holds most goes first. It goes ahead, even
 *       past the limit, once the work that is running has shrunk to what the queue's share leaves over. So waiters
 *       cannot deadlock.
 *   <li>Work that does not queue must leave room for the first in line, so that it cannot starve the queue. Small
 *       accounts have an allowance of their own, so that a long wait does not stop every small call.
 * </ul>
 */
public final class WeightedSemaphore {
    private static final long MAX_SMALL_ACCOUNT_BYTES = 256 * 1024;
    private static final int SMALL_ALLOWANCE_DIVISOR = 16;

    private final long maxCount;
    private final long maxBytes;
    private final double queueShare;
    private final long maxQueuedBytes;
    private final Set<Permit> waitingForMore = new LinkedHashSet<>();
    private final Set<Permit> waitingToStart = new LinkedHashSet<>();
    private long count;
    private long bytes;
    private long unqueuedBytes;
    private long smallUnqueuedBytes;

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
        this.maxQueuedBytes = (long) (queueShare * (double) maxBytes);
    }

    /** Opens an account that may never hold more than {@code maxAccountBytes}. */
    public MemoryAccount newAccount(long maxAccountBytes) {
        return new MemoryAccount(this, maxAccountBytes);
    }

    /** Acquires a permit of its own now, or throws {@link OverloadedException}. */
    public Permit acquireOrThrow(long permitCount, long permitBytes) {
        return newAccount(Long.MAX_VALUE).acquireOrThrow(permitCount, permitBytes);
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

    /** The fraction in use of the count or of the bytes, whichever is larger. */
    public synchronized double fractionUsed() {
        return Math.min(1, Math.max((double) count / (double) maxCount, (double) bytes / (double) maxBytes));
    }

    public synchronized boolean hasWaiters() {
        return !waitingToStart.isEmpty() || !waitingForMore.isEmpty();
    }

    synchronized @Nullable Permit tryAcquire(MemoryAccount account, long permitCount, long permitBytes) {
        Permit permit = new Permit(account, permitCount, permitBytes);
        long added = permit.addedBytes();
        Permit first = firstInLine();
        long maxUnqueued = first == null || account.isQueued
                ? maxBytes
                : Math.max(maxBytes - maxQueuedBytes, maxQueuedBytes - first.addedBytes());
        boolean fitsAllowance = account.bytes + permitBytes <= MAX_SMALL_ACCOUNT_BYTES
                && smallUnqueuedBytes + added <= maxBytes / SMALL_ALLOWANCE_DIVISOR;
        boolean leavesRoom = fitsAllowance || unqueuedBytes + added <= maxUnqueued;
        boolean fits = added == 0 || (bytes + added <= maxBytes && leavesRoom);
        return fits && permit.fitsCount(1) ? permit.grantNow() : null;
    }

    synchronized Permit acquirePastLimit(MemoryAccount account, long permitBytes) {
        return new Permit(account, 0, permitBytes).grantNow();
    }

    Permit acquireQueued(MemoryAccount account, long permitCount, long permitBytes) {
        Permit permit = new Permit(account, permitCount, permitBytes);
        List<Permit> admitted;
        synchronized (this) {
            account.isQueued |= account.bytes == 0;
            (account.bytes == 0 ? waitingToStart : waitingForMore).add(permit);
            admitted = admitWaiting();
        }
        admitted.forEach(Permit::announce);
        return permit;
    }

    private synchronized List<Permit> release(Permit permit) {
        if (permit.held) {
            permit.held = false;
            change(permit.account, -permit.permitCount, -permit.permitBytes);
        } else if (!waitingForMore.remove(permit) && !waitingToStart.remove(permit)) {
            return List.of();
        }
        return admitWaiting();
    }

    private List<Permit> admitWaiting() {
        List<Permit> admitted = new ArrayList<>(0);
        for (Permit next = firstInLine(); next != null && mayLeaveQueue(next); next = firstInLine()) {
            (waitingForMore.isEmpty() ? waitingToStart : waitingForMore).remove(next);
            next.hold();
            admitted.add(next);
        }
        return admitted;
    }

    private @Nullable Permit firstInLine() {
        if (waitingForMore.isEmpty()) {
            return waitingToStart.isEmpty() ? null : waitingToStart.iterator().next();
        }
        return Collections.max(waitingForMore, Comparator.comparingLong(waiting -> waiting.account.bytes));
    }

    private boolean mayLeaveQueue(Permit permit) {
        long added = permit.addedBytes();
        return permit.fitsCount(queueShare)
                && (added == 0 || bytes + added <= maxQueuedBytes || runningBytes() <= maxBytes - maxQueuedBytes);
    }

    private long runningBytes() {
        long running = bytes;
        for (Permit waiting : waitingForMore) {
            running -= counted(waiting.account.bytes);
        }
        return running;
    }

    private void change(MemoryAccount account, long moreCount, long moreBytes) {
        long total = account.bytes + moreBytes;
        long added = counted(total) - counted(account.bytes);
        smallUnqueuedBytes += account.isQueued ? 0 : ifSmall(total) - ifSmall(account.bytes);
        account.bytes = total;
        count += moreCount;
        bytes += added;
        unqueuedBytes += account.isQueued ? 0 : added;
    }

    private static long ifSmall(long accountBytes) {
        return accountBytes <= MAX_SMALL_ACCOUNT_BYTES ? accountBytes : 0;
    }

    private long counted(long accountBytes) {
        return Math.min(accountBytes, maxQueuedBytes);
    }

    /** A permit that is held or queued for. Closing it twice is harmless. */
    public final class Permit implements AutoCloseable {
        private final MemoryAccount account;
        private final long permitCount;
        private final long permitBytes;
        private final CompletableFuture<Permit> granted = new CompletableFuture<>();
        private boolean held;

        private Permit(MemoryAccount account, long permitCount, long permitBytes) {
            this.account = account;
            this.permitCount = permitCount;
            this.permitBytes = permitBytes;
        }

        public boolean isGranted() {
            return granted.isDone();
        }

        public Uni<Permit> granted() {
            return isGranted() ? Uni.createFrom().item(this) : Uni.createFrom().completionStage(granted);
        }

        @Override
        public void close() {
            release(this).forEach(Permit::announce);
        }

        private long addedBytes() {
            return counted(account.bytes + permitBytes) - counted(account.bytes);
        }

        private boolean fitsCount(double share) {
            return permitCount == 0 || count == 0 || count + permitCount <= share * (double) maxCount;
        }

        private void hold() {
            held = true;
            change(account, permitCount, permitBytes);
        }

        private Permit grantNow() {
            hold();
            announce();
            return this;
        }

        /** For a permit that was queued for, this runs its waiter's next step, so the lock must not be held. */
        private void announce() {
            granted.complete(this);
        }
    }
}
