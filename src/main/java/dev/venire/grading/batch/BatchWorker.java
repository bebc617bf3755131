package dev.venire.grading.batch;

import com.google.protobuf.ByteString;
import dev.venire.grading.StreamGrader;
import dev.venire.grading.admission.Admission;
import dev.venire.grading.admission.Job;
import dev.venire.grading.admission.JobRoom;
import dev.venire.store.batches.Leases;
import dev.venire.store.batches.Leases.Lease;
import dev.venire.store.database.DatabaseRetry;
import dev.venire.store.grades.StoredGrade;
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
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jboss.logging.Logger;

/** Leases batch items as fast as this replica can grade them, and renews the leases until the items are finished. */
public final class BatchWorker {
    private static final Logger LOG = Logger.getLogger(BatchWorker.class);
    private static final Duration IDLE_POLL_INTERVAL = Duration.ofMillis(250);
    private static final Duration HEARTBEAT_INTERVAL = Duration.ofSeconds(1);
    private static final long HEARTBEATS_PER_RENEWAL = Leases.LEASE_DURATION.dividedBy(HEARTBEAT_INTERVAL) / 4;

    /** The driver's buffer, and the row's bytes. */
    private static final int READ_COPIES = 2;

    private record ItemKey(String batch, int index) {
        static ItemKey of(Lease lease) {
            return new ItemKey(lease.batchId(), lease.index());
        }
    }

    private record HeldItem(Lease lease, AtomicBoolean started, CompletableFuture<Boolean> released) {}

    private final Leases leases;
    private final StreamGrader grader;
    private final Map<ItemKey, HeldItem> held = new ConcurrentHashMap<>();
    private final Cancellable grading;
    private final Cancellable heartbeats;
    private volatile boolean draining;
    private volatile double shareOfBacklog;

    public BatchWorker(Leases leases, StreamGrader grader, Admission admission) {
        this.leases = leases;
        this.grader = grader;
        Multi<Job.Source<Boolean>> jobs = Multi.createBy()
                .repeating()
                .uni(this::lease)
                .until(acquired -> draining && acquired.isEmpty())
                .onItem()
                .<HeldItem>disjoint()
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

    /** This replica's share of all pending items. The replicas' shares add up to the total. */
    public double shareOfBacklog() {
        return shareOfBacklog;
    }

    public int itemsHeld() {
        return held.size();
    }

    /** Stops leasing items, and releases those that have not started. */
    public Uni<Void> drain() {
        draining = true;
        return release(item -> !item.started().get());
    }

    public Uni<Void> stop() {
        heartbeats.cancel();
        return release(item -> true).onTermination().invoke(grading::cancel);
    }

    private Uni<List<HeldItem>> lease() {
        Uni<List<Lease>> acquired = draining ? Uni.createFrom().item(List.of()) : leases.acquire();
        return acquired.onFailure(RefusedException::isUnavailable)
                .recoverWithItem(List.of())
                .map(this::hold)
                .call(items -> draining
                        ? drain()
                        : items.isEmpty()
                                ? Uni.createFrom().voidItem().onItem().delayIt().by(IDLE_POLL_INTERVAL)
                                : Uni.createFrom().voidItem());
    }

    /** Skips items that are held already: after an outage, a replica may lease an item that it is still working on. */
    private List<HeldItem> hold(List<Lease> acquired) {
        return acquired.stream()
                .map(lease -> new HeldItem(lease, new AtomicBoolean(), new CompletableFuture<>()))
                .filter(item -> held.putIfAbsent(ItemKey.of(item.lease()), item) == null)
                .toList();
    }

    private Uni<Job<Boolean>> job(JobRoom room, HeldItem item) {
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

    /**
     * Stores the item's result. An item that fails is forgotten but not released, so its lease expires and counts
     * towards its limit.
     */
    private Uni<Boolean> finish(HeldItem item, Uni<StoredGrade> grade) {
        Uni<Boolean> finished = grade.chain(stored -> DatabaseRetry.untilAvailable(leases.finish(item.lease(), stored)))
                .replaceWith(true)
                .onFailure()
                .invoke(failure -> LOG.error("An item of batch " + item.lease().batchId() + " failed", failure))
                .onFailure()
                .recoverWithItem(false);
        return Uni.createFrom()
                .deferred(() -> {
                    item.started().set(true);
                    Uni<Boolean> released =
                            Uni.createFrom().completionStage(item.released().copy());
                    return item.released().isDone()
                            ? released
                            : Uni.combine().any().<Boolean>of(released, finished);
                })
                .onTermination()
                .invoke(() -> held.remove(ItemKey.of(item.lease()), item));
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
        return leases.heartbeat(held.keySet().stream().map(ItemKey::batch).collect(Collectors.toSet()))
                .invoke(fleet -> shareOfBacklog = (double) fleet.pendingItems() / (double) fleet.replicas())
                .chain(fleet -> release(
                        item -> fleet.stoppedBatches().contains(item.lease().batchId())))
                .call(() -> leases.renew(
                        number % HEARTBEATS_PER_RENEWAL == 0
                                ? held.values().stream().map(HeldItem::lease).toList()
                                : List.of()))
                .onFailure(RefusedException::isUnavailable)
                .invoke(() -> shareOfBacklog = 0)
                .onFailure(RefusedException::isUnavailable)
                .recoverWithNull()
                .replaceWith(true);
    }

    /** Cancels the items and gives up their leases. If the database is down, the leases expire by themselves. */
    private Uni<Void> release(Predicate<HeldItem> filter) {
        List<HeldItem> chosen = held.values().stream().filter(filter).toList();
        chosen.forEach(item -> {
            held.remove(ItemKey.of(item.lease()), item);
            item.released().complete(false);
        });
        return leases.release(chosen.stream().map(HeldItem::lease).toList())
                .onFailure(RefusedException::isUnavailable)
                .recoverWithNull();
    }
}
