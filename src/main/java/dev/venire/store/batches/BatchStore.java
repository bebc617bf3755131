package dev.venire.store.batches;

import dev.venire.store.database.Columns;
import dev.venire.store.database.Database;
import dev.venire.store.database.Paging;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.RefusedException;
import dev.venire.v1.Batch;
import dev.venire.v1.ListBatchesRequest;
import dev.venire.v1.ListBatchesResponse;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import java.util.Optional;

/** Creates, gets, lists, cancels and retries batches. A batch is invisible until its upload is complete. */
public final class BatchStore {

    /** The items that one retry statement covers, which keeps it far below the statement timeout. */
    private static final int RETRY_CHUNK_ITEMS = 20_000;

    private static final String RETRY = """
            with due as (
              select place, status from batch_item
              where batch_id = $1 and place >= $2 and place < $3
                and (status = 'INCOMPLETE' or (status = 'REJECTED' and leases > $4))
              order by place for update),
            reopened as (
              update batch_item set grade_id = null, status = null, lessee = null, leased_until = '-infinity', leases = 0
              where batch_id = $1 and place = any(array(select place from due))),
            counted as (select count(*) as items, count(*) filter (where status = 'REJECTED') as given_up from due)
            update batch set incomplete = incomplete - (items - given_up), rejected = rejected - given_up, updated_at = now(),
              state = case when graded + incomplete + not_assessable + rejected - items = total then 'DONE' else 'RUNNING' end
            from counted where id = $1 and state <> 'DISCARDED'""";

    private final Database database;

    public BatchStore(Database database) {
        this.database = database;
    }

    public DraftBatch newDraft(Caller caller) {
        return new DraftBatch(database, this, caller);
    }

    public Uni<Batch> get(Caller caller, String id) {
        return find(caller, "id", id)
                .map(row -> row.orElseThrow(() -> RefusedException.notFound("batch", id))
                        .toMessage());
    }

    public Uni<ListBatchesResponse> list(Caller caller, ListBatchesRequest request) {
        int size = Paging.size(request.getPageSize());
        long before = Paging.numericKey(request.getPageToken(), Long.MAX_VALUE);
        return database.readLowPriority(session -> session.createNamedQuery(BatchRow.PAGE, BatchRow.class)
                        .setParameter("owner", caller.owner())
                        .setParameter("before", before)
                        .setMaxResults(size + 1)
                        .getResultList())
                .map(rows -> ListBatchesResponse.newBuilder()
                        .addAllBatches(rows.stream()
                                .limit(size)
                                .map(BatchRow::toMessage)
                                .toList())
                        .setNextPageToken(rows.size() > size ? Paging.token(rows.get(size - 1).number) : "")
                        .build());
    }

    public Uni<Batch> cancel(Caller caller, String id) {
        return database.execute(
                        "update batch set state = 'CANCELLED', updated_at = now() where id = $1 and owner = $2 and state = 'RUNNING'",
                        Columns.text(id),
                        caller.owner())
                .chain(() -> get(caller, id));
    }

    public Uni<Batch> retry(Caller caller, String id) {
        return get(caller, id)
                .call(batch -> Multi.createFrom()
                        .range(0, batch.getTotal() / RETRY_CHUNK_ITEMS + 1)
                        .onItem()
                        .transformToUniAndConcatenate(chunk -> database.execute(
                                RETRY,
                                batch.getId(),
                                chunk * RETRY_CHUNK_ITEMS,
                                (chunk + 1) * RETRY_CHUNK_ITEMS,
                                Leases.MAX_LEASES_PER_ITEM))
                        .onItem()
                        .ignoreAsUni())
                .chain(() -> get(caller, id));
    }

    Uni<Optional<BatchRow>> find(Caller caller, String field, String value) {
        return database.read(session -> session.createSelectionQuery(
                                BatchRow.VISIBLE + " and " + field + " = :value", BatchRow.class)
                        .setParameter("owner", caller.owner())
                        .setParameter("value", Columns.text(value))
                        .getSingleResultOrNull())
                .map(Optional::ofNullable);
    }
}
