package dev.venire.grading.batch;

import com.google.protobuf.ByteString;
import dev.venire.grading.StreamGrader;
import dev.venire.grading.admission.Admission;
import dev.venire.grading.admission.Job;
import dev.venire.grading.admission.JobRoom;
import dev.venire.grading.batch.HeldItems.Item;
import dev.venire.store.batches.Leases;
import dev.venire.store.batches.Leases.Lease;
import dev.venire.store.database.DatabaseRetry;
import dev.venire.store.grades.StoredGrade;
import dev.venire.support.concurrent.Finally;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.RefusedException;
import dev.venire.support.input.Row;
import dev.venire.support.memory.Undecoded;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jboss.logging.Logger;

/** Leases batch items as fast as this replica can grade them, and renews the leases until the items are finished. */
public final class BatchWorker {
    private static final Logger LOG = Logger.getLogger(BatchWorker.class);
    private static final Duration IDLE_POLL_INTERVAL = Duration.ofMillis(250);
    private static final Duration HEARTBEAT_INTERVAL = Duration.ofSeconds(1);
    private static final long HEARTBEATS_PER_RENEWAL = Leases.LEASE_DURATION.dividedBy(HEARTBEAT_INTERVAL) / 4;

    /** How long stopping waits for the leases that are on their way, so that it can give them back too. */
    private static final Duration MAX_WAIT_FOR_LEASES = Duration.ofSeconds(5);

    /** The driver's buffer, and the row's bytes. */
    private static final int READ_COPIES = 2;

    private final Leases leases;
    private final StreamGrader grader;
    private final HeldItems held;
    private final OutageGrace outageGrace = new OutageGrace(System::nanoTime);
    private final Cancellable grading;
    private final Cancellable heartbeats;
    private volatile CompletableFuture<List<Item>> leasing = CompletableFuture.completedFuture(List.of());
    private volatile boolean draining;
    private volatile double shareOfBacklog;

    public BatchWorker(Leases leases, StreamGrader grader, Admission admission) {
        this.leases = leases;
        this.grader = grader;
        this.held = new HeldItems(leases);
        Multi<Job.Source<Boolean>> jobs = Multi.createBy()
                .repeating()
                .uni(this::lease)
                .until(acquired -> draining && acquired.isEmpty())
                .onItem()
                .<Item>disjoint()
                .map(item -> room -> job(room, item));
        this.grading = admission
                .queue(jobs)
                .subscribe()
                .with(finished -> {}, failure -> LOG.error("This replica has stopped working on batches", failure));
        AtomicLong beats = new AtomicLong();
        this.heartbeats = Multi.createBy()
                .repeating()
                .uni(() -> heartbeat(beats.incrementAndGet()))
                .withDelay(HEARTBEAT_INTERVAL)
                .indefinitely()
                .subscribe()
                .with(ok -> {});
    }

    /**
     * This replica's share of the unfinished items of running batches. The replicas' shares add up to the total. It is
     * 0 while the database cannot be asked.
     */
    public double shareOfBacklog() {
        return shareOfBacklog;
    }

    public int itemsHeld() {
        return held.count();
    }

    /** Stops leasing items, and releases those that have not started. */
    public Uni<Void> drain() {
        stopLeasing();
        return releaseIfPossible(item -> !item.started().get());
    }

    /** Releases every item. If the database stays down, the leases run out by themselves. */
    public Uni<Void> stop() {
        stopLeasing();
        heartbeats.cancel();
        Uni<Void> released = Uni.createFrom()
                .completionStage(leasing.copy())
                .ifNoItem()
                .after(MAX_WAIT_FOR_LEASES)
                .recoverWithItem(List.of())
                .chain(() -> DatabaseRetry.briefly(held.release(item -> true).chain(leases::releaseUnknown)))
                .onFailure()
                .recoverWithNull();
        return Finally.run(() -> released, grading::cancel);
    }

    /** What cannot be released now is released with the next heartbeat. */
    private Uni<Void> releaseIfPossible(Predicate<Item> filter) {
        return held.release(filter).onFailure(RefusedException.class).recoverWithNull();
    }

    private synchronized void stopLeasing() {
        draining = true;
    }

    private Uni<List<Item>> lease() {
        return Uni.createFrom()
                .completionStage(startLeasing().copy())
                .call(items -> draining
                        ? drain()
                        : items.isEmpty()
                                ? delay(IDLE_POLL_INTERVAL)
                                : Uni.createFrom().voidItem());
    }

    /** The statement runs to its end whoever waits for it, so that no lease is taken without being held. */
    private synchronized CompletableFuture<List<Item>> startLeasing() {
        if (draining || outageGrace.isCutOff()) {
            return CompletableFuture.completedFuture(List.of());
        }
        Uni<List<Lease>> acquired = outageGrace.isActive() ? leases.acquireWithoutTakingOver() : leases.acquire();
        leasing = acquired.onFailure(RefusedException.class)
                .recoverWithItem(List.of())
                .map(held::add)
                .subscribeAsCompletionStage();
        return leasing;
    }

    private Uni<Job<Boolean>> job(JobRoom room, Item item) {
        Lease lease = item.lease();
        return Uni.createFrom()
                .deferred(() -> request(room, lease))
                .chain(request -> decode(room, lease, new StoredRequest(request)))
                .chain(row -> grader.batchJob(
                        room,
                        new StreamGrader.Item(lease.caller(), lease.batchId(), lease.index(), row),
                        lease.contractHash()))
                .onFailure()
                .recoverWithItem(failure -> new Job<>(0, 0, Uni.createFrom().failure(failure)))
                .map(job -> job.withResult(finish(item, job.result())));
    }

    /** Stores the item's result, unless the item is released first. */
    private Uni<Boolean> finish(Item item, Uni<StoredGrade> grade) {
        Uni<Boolean> finished = grade.chain(stored -> DatabaseRetry.untilAvailable(leases.finish(item.lease(), stored)))
                .replaceWith(true)
                .onFailure()
                .recoverWithUni(failure -> abandon(item, failure));
        return Finally.run(
                () -> {
                    item.started().set(true);
                    Uni<Boolean> released =
                            Uni.createFrom().completionStage(item.released().copy());
                    return item.released().isDone()
                            ? released
                            : Uni.combine().any().<Boolean>of(released, finished);
                },
                () -> held.end(item));
    }

    /**
     * Lets the lease of an item that failed run out, which counts towards its limit. The item keeps its room until
     * then. Otherwise a fault that fails every item would pay for the votes of a whole batch, and store none of them.
     */
    private Uni<Boolean> abandon(Item item, Throwable failure) {
        // The database has logged the cause of a refusal, which would otherwise be repeated for each item.
        if (!(failure instanceof RefusedException)) {
            LOG.error("An item of batch " + item.lease().batchId() + " failed", failure);
        }
        held.forget(item);
        return leases.abandon(item.lease())
                .onFailure(RefusedException.class)
                .recoverWithNull()
                .chain(() -> delay(Leases.LEASE_DURATION))
                .replaceWith(false);
    }

    private Uni<ByteString> request(JobRoom room, Lease lease) {
        return lease.request() != null
                ? Uni.createFrom().item(lease.request())
                : room.reserve((long) READ_COPIES * lease.requestBytes())
                        .chain(() -> DatabaseRetry.untilAvailable(leases.request(lease)));
    }

    /** An item that was given up is not decoded, since that may be what its replicas died of. */
    private static Uni<Row<GradeRequest>> decode(JobRoom room, Lease lease, Undecoded<GradeRequest> request) {
        if (lease.count() > Leases.MAX_LEASES_PER_ITEM) {
            String problem =
                    "was given up, after " + Leases.MAX_LEASES_PER_ITEM + " replicas in turn failed or died with it";
            return Uni.createFrom().item(request.reject(new InvalidInputException("", problem)));
        }
        return StreamGrader.decode(room, request)
                .map(row -> lease.problem().isEmpty()
                        ? row
                        : row.withProblem(new InvalidInputException("", lease.problem())));
    }

    private Uni<Boolean> heartbeat(long number) {
        return leases.heartbeat(held.batches())
                .invoke(fleet -> shareOfBacklog = (double) fleet.pendingItems() / (double) fleet.replicas())
                .invoke(outageGrace::heartbeatSucceeded)
                .call(fleet -> releaseIfPossible(
                        item -> fleet.stoppedBatches().contains(item.lease().batchId())))
                .call(() -> number % HEARTBEATS_PER_RENEWAL == 0 || outageGrace.isActive()
                        ? held.renew()
                        : Uni.createFrom().voidItem())
                .onFailure(RefusedException.class)
                .invoke(() -> shareOfBacklog = 0)
                .onFailure(RefusedException.class)
                .recoverWithNull()
                .replaceWith(true);
    }

    private static Uni<Void> delay(Duration duration) {
        return Uni.createFrom().voidItem().onItem().delayIt().by(duration);
    }
}
