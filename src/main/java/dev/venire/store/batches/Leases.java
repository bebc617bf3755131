package dev.venire.store.batches;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.venire.store.database.Columns;
import dev.venire.store.database.Database;
import dev.venire.store.database.StatementCoalescer;
import dev.venire.store.grades.StoredGrade;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.RefusedException;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.Row;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One replica's leases on batch items. A lease only keeps replicas from repeating each other's work. An item gets
 * exactly one result whoever holds it, because the first replica to finish wins.
 */
public final class Leases {
    /** How long a lease lasts without renewal, and so how long a dead replica's items stay unavailable. */
    public static final Duration LEASE_DURATION = Duration.ofSeconds(20);

    /** An item is rejected after this many leases, so that one which crashes its replica cannot do so for ever. */
    public static final int MAX_LEASES_PER_ITEM = 10;

    /**
     * A leased item.
     *
     * @param request its encoded request, or null if that is large, and so is read only once there is room for it
     * @param contractHash see {@link DraftBatch.Item}, as for the problem
     * @param count one more than the number of replicas that have failed or died with the item
     */
    public record Lease(
            Caller caller,
            String batchId,
            int index,
            @Nullable ByteString request,
            int requestBytes,
            String contractHash,
            String problem,
            int count) {}

    /**
     * What a heartbeat reports about all replicas.
     *
     * @param stoppedBatches those of the batches that were asked about which are no longer running
     */
    public record FleetStatus(long replicas, long pendingItems, Set<String> stoppedBatches) {}

    private record Result(Lease lease, StoredGrade stored) {}

    private static final long MAX_ITEMS_PER_ACQUIRE = 64;
    private static final long MAX_BYTES_PER_ACQUIRE = 1 << 20;

    /**
     * Batches are visited in random order, so that a small batch does not wait behind a million items. A lease that has
     * run out counts as a death, unless its replica is this one or was seen in the lease's second half. Such a replica
     * lost the lease to an outage, which is not the item's fault.
     */
    private static final String ACQUIRE = """
            with free as (
              select item.*, running.owner
              from (select id, owner from batch where state = 'RUNNING' order by random()) running,
              lateral (
                select batch_id, place, length(request) as bytes from batch_item
                where batch_id = running.id and grade_id is null and leased_until < now()
                  and ($5 or lessee is null or lessee = $1)
                order by place limit $2 for update skip locked) item
              limit $2),
            taken as (select *, sum(bytes) over (order by batch_id, place) - bytes as before from free)
            update batch_item set lessee = $1, leased_until = now() + $4::int * interval '1 second',
              leases = leases + case when lessee = $1 or exists (
                select from replica where id = lessee and seen_at > leased_until - $4::int * interval '0.5 second')
                then 0 else 1 end
            from taken where (batch_item.batch_id, batch_item.place) = (taken.batch_id, taken.place) and before < $3
            returning owner, taken.batch_id, taken.place, bytes, case when bytes <= $3 then request end as request,
              contract_hash, problem, leases""";

    /**
     * The {@code any} here, in {@link #RELEASE} and in {@link #FINISH} stops the planner from scanning a batch that is
     * too new to have statistics. A row that is locked is left to the next renewal.
     */
    private static final String RENEW = """
            update batch_item set leased_until = now() + interval '%d seconds'
            where (batch_id, place) in (
              select batch_id, place from batch_item join unnest($2::text[], $3::int[]) as held (batch_id, place)
                using (batch_id, place)
              where place = any($3) and lessee = $1 and grade_id is null for update of batch_item skip locked)""".formatted(LEASE_DURATION.toSeconds());

    /** It waits for a row that is locked, as by a renewal, since a lease that it skipped would count as a death. */
    private static final String RELEASE = """
            update batch_item set lessee = null, leased_until = '-infinity', leases = leases - 1
            where (batch_id, place) in (
              select batch_id, place from batch_item join unnest($2::text[], $3::int[]) as held (batch_id, place)
                using (batch_id, place)
              where place = any($3) and lessee = $1 and grade_id is null
              order by batch_id, place for update of batch_item)""";

    private static final String RELEASE_ALL = """
            update batch_item set lessee = null, leased_until = '-infinity', leases = leases - 1
            where lessee = $1 and grade_id is null""";

    private static final String FINISH = """
            with finished as (
              update batch_item set grade_id = result.id, status = result.status
              from unnest($2::int[], $3::bigint[], $4::text[]) as result (place, id, status)
              where batch_id = $1 and batch_item.place = any($2) and batch_item.place = result.place and grade_id is null
              returning result.status),
            counted as (
              select count(*) as items,
                count(*) filter (where status = 'GRADED') as graded,
                count(*) filter (where status = 'INCOMPLETE') as incomplete,
                count(*) filter (where status = 'NOT_ASSESSABLE') as not_assessable,
                count(*) filter (where status = 'REJECTED') as rejected
              from finished)
            update batch b set updated_at = now(),
              graded = b.graded + counted.graded,
              incomplete = b.incomplete + counted.incomplete,
              not_assessable = b.not_assessable + counted.not_assessable,
              rejected = b.rejected + counted.rejected,
              state = case when state = 'RUNNING'
                and b.graded + b.incomplete + b.not_assessable + b.rejected + items = total then 'DONE' else state end
            from counted where id = $1""";

    private static final String HEARTBEAT = """
            with present as (insert into replica values ($1, now()) on conflict (id) do update set seen_at = now())
            select
              (select count(*) + 1 from replica where id <> $1 and seen_at > now() - interval '5 seconds') as replicas,
              (select coalesce(sum(total - graded - incomplete - not_assessable - rejected), 0)
                from batch where state = 'RUNNING') as pending,
              array(select id from batch where id = any($2::text[]) and state <> 'RUNNING') as stopped""";

    private final Database database;
    private final String replica = UUID.randomUUID().toString();
    private final StatementCoalescer<Result, Result> results = new StatementCoalescer<>(this::finish);

    /** Whether an acquiring statement has failed. It may have been committed, and only its answer lost. */
    private volatile boolean mayHaveUnknownLeases;

    public Leases(Database database) {
        this.database = database;
    }

    public Uni<List<Lease>> acquire() {
        return acquire(true);
    }

    /** Like {@link #acquire()}, but leaves other replicas their leases, even those that have run out. */
    public Uni<List<Lease>> acquireWithoutTakingOver() {
        return acquire(false);
    }

    private Uni<List<Lease>> acquire(boolean takeOver) {
        int seconds = (int) LEASE_DURATION.toSeconds();
        return database.execute(ACQUIRE, replica, MAX_ITEMS_PER_ACQUIRE, MAX_BYTES_PER_ACQUIRE, seconds, takeOver)
                .onFailure(RefusedException::isUnavailable)
                .invoke(() -> mayHaveUnknownLeases = true)
                .map(rows -> rows.stream()
                        .map(Leases::lease)
                        .sorted(Comparator.comparingInt(Lease::index))
                        .toList());
    }

    /** Reads the request of an item that was leased without it. It is empty if retention has deleted the batch. */
    public Uni<ByteString> request(Lease lease) {
        return database.execute(
                        "select request from batch_item where batch_id = $1 and place = $2",
                        lease.batchId(),
                        lease.index())
                .map(rows ->
                        rows.isEmpty() ? ByteString.EMPTY : bytesOf(rows.get(0).getBuffer("request")));
    }

    public Uni<Void> renew(List<Lease> leases) {
        return updateLeased(RENEW, leases);
    }

    public Uni<Void> release(List<Lease> leases) {
        return updateLeased(RELEASE, leases);
    }

    /** Releases what was leased without this replica learning of it. That reads all pending items, so it is rare. */
    public Uni<Void> releaseUnknown() {
        return mayHaveUnknownLeases
                ? database.execute(RELEASE_ALL, replica).replaceWithVoid()
                : Uni.createFrom().voidItem();
    }

    /** Leaves the lease of an item that failed to run out, and to count as a death although this replica lives on. */
    public Uni<Void> abandon(Lease lease) {
        return database.execute(
                        "update batch_item set lessee = null where batch_id = $2 and place = $3 and lessee = $1",
                        replica,
                        lease.batchId(),
                        lease.index())
                .replaceWithVoid();
    }

    public Uni<Void> finish(Lease lease, StoredGrade stored) {
        return results.submit(new Result(lease, stored), 0).replaceWithVoid();
    }

    /** Whether no item's result is waiting to be stored, or on its way. */
    public boolean isIdle() {
        return results.isIdle();
    }

    public Uni<FleetStatus> heartbeat(Set<String> batches) {
        return database.execute(HEARTBEAT, replica, batches.toArray(String[]::new))
                .map(rows -> rows.get(0))
                .map(row -> new FleetStatus(
                        row.getLong("replicas"), row.getLong("pending"), Set.of(row.getArrayOfStrings("stopped"))));
    }

    private Uni<Void> updateLeased(String sql, List<Lease> leases) {
        return leases.isEmpty()
                ? Uni.createFrom().voidItem()
                : database.execute(
                                sql,
                                replica,
                                Columns.texts(leases, lease -> lease.batchId()),
                                Columns.integers(leases, Lease::index))
                        .replaceWithVoid();
    }

    /** Runs one statement per batch, since two statements that each locked several batches could deadlock. */
    private Uni<List<Result>> finish(List<Result> all) {
        return Multi.createFrom()
                .iterable(all.stream()
                        .sorted(Comparator.comparingInt(result -> result.lease().index()))
                        .collect(Collectors.groupingBy(result -> result.lease().batchId()))
                        .entrySet())
                .onItem()
                .transformToUniAndConcatenate(batch -> finish(batch.getKey(), batch.getValue()))
                .collect()
                .last()
                .replaceWith(all);
    }

    private Uni<List<Row>> finish(String batch, List<Result> ofBatch) {
        return database.execute(
                FINISH,
                batch,
                Columns.integers(ofBatch, result -> result.lease().index()),
                ofBatch.stream().map(result -> result.stored().id()).toArray(Long[]::new),
                Columns.texts(
                        ofBatch, result -> result.stored().grade().getStatus().name()));
    }

    private static Lease lease(Row row) {
        return new Lease(
                new Caller(row.getString("owner")),
                row.getString("batch_id"),
                row.getInteger("place"),
                row.getBuffer("request") == null ? null : bytesOf(row.getBuffer("request")),
                row.getInteger("bytes"),
                row.getString("contract_hash"),
                Columns.decodeText(row.getString("problem")),
                row.getInteger("leases"));
    }

    private static ByteString bytesOf(Buffer column) {
        return UnsafeByteOperations.unsafeWrap(column.getBytes());
    }
}
