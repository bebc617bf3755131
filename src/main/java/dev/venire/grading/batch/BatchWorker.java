package dev.venire.grading.batch;

import dev.venire.grading.Grader;
import dev.venire.grading.admission.Job;
import dev.venire.store.batches.Leases;
import dev.venire.store.batches.Leases.Lease;
import dev.venire.store.database.DatabaseRetry;
import dev.venire.store.grades.GradeWriter;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.RefusedException;
import dev.venire.support.input.Row;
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

/** Leases items as fast as this replica can grade them, and keeps its leases alive until they are finished. */
public final class BatchWorker {
    private static final Logger LOG = Logger.getLogger(BatchWorker.class);
    private static final Duration IDLE_POLL = Duration.ofMillis(250);
    private static final Duration ROLL_CALL = Duration.ofSeconds(1);
    private static final long ROLL_CALLS_PER_RENEWAL = Leases.TERM.dividedBy(ROLL_CALL) / 4;

    private record Place(String batch, int index) {
        static Place of(Lease lease) {
            return new Place(lease.caller().batchId(), lease.item().index());
        }
    }

    private record Held(Lease lease, AtomicBoolean started, CompletableFuture<Boolean> dropped) {}

    private final Leases leases;
    private final Grader grader;
    private final Map<Place, Held> held = new ConcurrentHashMap<>();
    private final Cancellable grading;
    private final Cancellable rollCalls;
    private volatile boolean draining;
    private volatile double shareOfBacklog;

    public BatchWorker(Leases leases, Grader grader) {
        this.leases = leases;
        this.grader = grader;
        Multi<Job<Boolean>> jobs = Multi.createBy()
                .repeating()
                .uni(this::lease)
                .until(taken -> draining && taken.isEmpty())
                .onItem()
                .<Held>disjoint()
                .onItem()
                .transformToUniAndConcatenate(this::job);
        this.grading = grader.convey(jobs)
                .subscribe()
                .with(finished -> {}, failure -> LOG.error("This replica has stopped working on batches", failure));
        AtomicLong calls = new AtomicLong();
        this.rollCalls = Multi.createBy()
                .repeating()
                .uni(() -> rollCall(calls.incrementAndGet()))
                .withDelay(ROLL_CALL)
                .indefinitely()
                .subscribe()
                .with(answered -> {});
    }

    /** This replica's part of the fleet's pending items. The parts sum to the whole. */
    public double shareOfBacklog() {
        return shareOfBacklog;
    }

    public int itemsHeld() {
        return held.size();
    }

    /** Takes no more items, and hands back those not yet started. */
    public Uni<Void> drain() {
        draining = true;
        return handBack(item -> !item.started().get());
    }

    public Uni<Void> stop() {
        rollCalls.cancel();
        return handBack(item -> true).onTermination().invoke(grading::cancel);
    }

    private Uni<List<Held>> lease() {
        Uni<List<Lease>> taken = draining ? Uni.createFrom().item(List.of()) : leases.take();
        return taken.onFailure(RefusedException::isUnavailable)
                .recoverWithItem(List.of())
                .map(this::hold)
                .call(items -> draining
                        ? drain()
                        : items.isEmpty()
                                ? Uni.createFrom().voidItem().onItem().delayIt().by(IDLE_POLL)
                                : Uni.createFrom().voidItem());
    }

    /** After an outage, a replica may lease an item that it is still working on. */
    private List<Held> hold(List<Lease> taken) {
        return taken.stream()
                .map(lease -> new Held(lease, new AtomicBoolean(), new CompletableFuture<>()))
                .filter(item -> held.putIfAbsent(Place.of(item.lease()), item) == null)
                .toList();
    }

    private Uni<Job<Boolean>> job(Held item) {
        Lease lease = item.lease();
        return Uni.createFrom()
                .deferred(() -> grader.job(
                        lease.caller(),
                        row(lease),
                        lease.item().index(),
                        lease.item().contractHash()))
                .onFailure()
                .recoverWithItem(failure -> new Job<>(0, 0, Uni.createFrom().failure(failure)))
                .map(job -> job.then(trace -> settle(item, trace)));
    }

    /** An item that fails here is let go without being handed back, so that its lease runs out and counts. */
    private Uni<Boolean> settle(Held item, Uni<GradeWriter.Trace> grade) {
        Uni<Boolean> finished = grade.chain(trace -> DatabaseRetry.untilAvailable(leases.finish(item.lease(), trace)))
                .replaceWith(true)
                .onFailure()
                .invoke(failure ->
                        LOG.error("An item of batch " + item.lease().caller().batchId() + " failed", failure))
                .onFailure()
                .recoverWithItem(false);
        return Uni.createFrom()
                .deferred(() -> {
                    item.started().set(true);
                    Uni<Boolean> dropped =
                            Uni.createFrom().completionStage(item.dropped().copy());
                    return item.dropped().isDone()
                            ? dropped
                            : Uni.combine().any().<Boolean>of(dropped, finished);
                })
                .onTermination()
                .invoke(() -> held.remove(Place.of(item.lease()), item));
    }

    private static Row<GradeRequest> row(Lease lease) {
        String problem = lease.times() > Leases.MAX_LEASES_PER_ITEM
                ? "was given up, after " + Leases.MAX_LEASES_PER_ITEM + " replicas in turn failed or died with it"
                : lease.item().problem();
        Row<GradeRequest> row = Row.of(lease.item().request());
        return problem.isEmpty() ? row : row.failing(new InvalidInputException("", problem));
    }

    private Uni<Boolean> rollCall(long number) {
        return leases.rollCall(held.keySet().stream().map(Place::batch).collect(Collectors.toSet()))
                .invoke(fleet -> shareOfBacklog = (double) fleet.pendingItems() / (double) fleet.replicas())
                .chain(fleet -> handBack(
                        item -> fleet.stopped().contains(item.lease().caller().batchId())))
                .call(() -> leases.renew(
                        number % ROLL_CALLS_PER_RENEWAL == 0
                                ? held.values().stream().map(Held::lease).toList()
                                : List.of()))
                .onFailure(RefusedException::isUnavailable)
                .invoke(() -> shareOfBacklog = 0)
                .onFailure(RefusedException::isUnavailable)
                .recoverWithNull()
                .replaceWith(true);
    }

    /** If the database cannot be told, the leases run out by themselves. */
    private Uni<Void> handBack(Predicate<Held> which) {
        List<Held> chosen = held.values().stream().filter(which).toList();
        chosen.forEach(item -> {
            held.remove(Place.of(item.lease()), item);
            item.dropped().complete(false);
        });
        return leases.handBack(chosen.stream().map(Held::lease).toList())
                .onFailure(RefusedException::isUnavailable)
                .recoverWithNull();
    }
}
