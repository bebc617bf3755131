package dev.venire.store.batches;

import dev.venire.store.database.Columns;
import dev.venire.store.database.Database;
import dev.venire.store.database.StatementCoalescer;
import dev.venire.store.grades.GradeWriter;
import dev.venire.support.auth.Caller;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.sqlclient.Row;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * One replica's hold on items of batches. A lease only keeps replicas from doing the same work: an item gets one result
 * whoever holds it, because the first to finish wins.
 */
public final class Leases {
    /** A dead replica's items are free again after this long. */
    public static final Duration TERM = Duration.ofSeconds(20);

    /** An item that brings its replica down may not go on doing so for ever. After this many leases it is rejected. */
    public static final int MAX_LEASES_PER_ITEM = 10;

    /** An item, and how often it has been leased without being handed back, this time included. */
    public record Lease(Caller caller, DraftBatch.Item item, int times) {}

    /**
     * How things stand with all replicas.
     *
     * @param stopped those of the batches asked about that are no longer running
     */
    public record Fleet(long replicas, long pendingItems, Set<String> stopped) {}

    private record Result(Lease lease, GradeWriter.Trace trace) {}

    private static final long MAX_ITEMS = 64;
    private static final long MAX_BYTES = 1 << 20;

    /** Batches take turns at random, so that a small one does not wait for a million items. */
    private static final String TAKE = """
            with free as (
              select item.*, running.owner
              from (select id, owner from batch where state = 'RUNNING' order by random()) running,
              lateral (
                select batch_id, place, length(request) as bytes from batch_item
                where batch_id = running.id and grade_id is null and leased_until < now()
                order by place limit $2 for update skip locked) item
              limit $2),
            taken as (select *, sum(bytes) over (order by batch_id, place) - bytes as before from free)
            update batch_item set lessee = $1, leased_until = now() + $4::int * interval '1 second', leases = leases + 1
            from taken where (batch_item.batch_id, batch_item.place) = (taken.batch_id, taken.place) and before < $3
            returning owner, taken.batch_id, taken.place, request, contract_hash, problem, leases""";

    /** Here and below, {@code any} keeps the planner off a scan of a batch that is too new to have been analysed. */
    private static final String OWN = """
             where (batch_id, place) in (
              select batch_id, place from batch_item join unnest($2::text[], $3::int[]) as held (batch_id, place)
                using (batch_id, place)
              where place = any($3) and lessee = $1 and grade_id is null for update of batch_item skip locked)""";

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

    private static final String ROLL_CALL = """
            with present as (insert into replica values ($1, now()) on conflict (id) do update set seen_at = now())
            select
              (select count(*) + 1 from replica where id <> $1 and seen_at > now() - interval '5 seconds') as replicas,
              (select coalesce(sum(total - graded - incomplete - not_assessable - rejected), 0)
                from batch where state = 'RUNNING') as pending,
              array(select id from batch where id = any($2::text[]) and state <> 'RUNNING') as stopped""";

    private final Database database;
    private final String replica = UUID.randomUUID().toString();
    private final StatementCoalescer<Result, Result> results = new StatementCoalescer<>(this::finish);

    public Leases(Database database) {
        this.database = database;
    }

    public Uni<List<Lease>> take() {
        return database.execute(TAKE, replica, MAX_ITEMS, MAX_BYTES, (int) TERM.toSeconds())
                .map(rows -> rows.stream()
                        .map(Leases::lease)
                        .sorted(Comparator.comparingInt(lease -> lease.item().index()))
                        .toList());
    }

    public Uni<Void> renew(List<Lease> leases) {
        return updateOwn("leased_until = now() + interval '" + TERM.toSeconds() + " seconds'", leases);
    }

    public Uni<Void> handBack(List<Lease> leases) {
        return updateOwn("lessee = null, leased_until = '-infinity', leases = leases - 1", leases);
    }

    public Uni<Void> finish(Lease lease, GradeWriter.Trace trace) {
        return results.submit(new Result(lease, trace), 0).replaceWithVoid();
    }

    public Uni<Fleet> rollCall(Set<String> batches) {
        return database.execute(ROLL_CALL, replica, batches.toArray(String[]::new))
                .map(rows -> rows.get(0))
                .map(row -> new Fleet(
                        row.getLong("replicas"), row.getLong("pending"), Set.of(row.getArrayOfStrings("stopped"))));
    }

    private Uni<Void> updateOwn(String changes, List<Lease> leases) {
        return leases.isEmpty()
                ? Uni.createFrom().voidItem()
                : database.execute(
                                "update batch_item set " + changes + OWN,
                                replica,
                                Columns.texts(leases, lease -> lease.caller().batchId()),
                                Columns.integers(leases, lease -> lease.item().index()))
                        .replaceWithVoid();
    }

    /** One statement for each batch, since two that each locked several could deadlock. */
    private Uni<List<Result>> finish(List<Result> all) {
        return Multi.createFrom()
                .iterable(all.stream()
                        .collect(Collectors.groupingBy(
                                result -> result.lease().caller().batchId()))
                        .entrySet())
                .onItem()
                .transformToUniAndConcatenate(batch -> finish(batch.getKey(), batch.getValue()))
                .collect()
                .last()
                .replaceWith(all);
    }

    private Uni<List<Row>> finish(String batch, List<Result> own) {
        return database.execute(
                FINISH,
                batch,
                Columns.integers(own, result -> result.lease().item().index()),
                own.stream().map(result -> result.trace().id()).toArray(Long[]::new),
                Columns.texts(own, result -> result.trace().grade().getStatus().name()));
    }

    private static Lease lease(Row row) {
        return new Lease(
                new Caller(row.getString("owner"), row.getString("batch_id")),
                new DraftBatch.Item(
                        row.getInteger("place"),
                        Columns.parse(
                                GradeRequest.parser(), row.getBuffer("request").getBytes()),
                        row.getString("contract_hash"),
                        Columns.original(row.getString("problem"))),
                row.getInteger("leases"));
    }
}
