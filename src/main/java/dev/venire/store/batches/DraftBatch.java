package dev.venire.store.batches;

import com.google.common.hash.HashCode;
import dev.venire.store.database.Columns;
import dev.venire.store.database.Database;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.RefusedException;
import dev.venire.v1.Batch;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Uni;
import io.vertx.core.buffer.Buffer;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/** A batch that is still being uploaded. No replica grades it, and no caller sees it, until it is sealed. */
public final class DraftBatch {
    /**
     * One request of a batch.
     *
     * @param contractHash the hash of its contract at the time of the upload, or empty if the contract is unknown
     * @param problem why the request could not be read, or empty
     */
    public record Item(int index, GradeRequest request, String contractHash, String problem) {}

    private final Database database;
    private final BatchStore batches;
    private final Caller caller;
    private final String id = UUID.randomUUID().toString();

    DraftBatch(Database database, BatchStore batches, Caller caller) {
        this.database = database;
        this.batches = batches;
        this.caller = caller;
    }

    public Uni<Void> open() {
        return database.execute("insert into batch (id, owner, state) values ($1, $2, 'UPLOADING')", id, caller.owner())
                .replaceWithVoid();
    }

    public Uni<Void> add(List<Item> items) {
        return database.execute(
                        """
                with open as (update batch set updated_at = now() where id = $1 and state = 'UPLOADING' returning id)
                insert into batch_item (batch_id, place, request, contract_hash, problem)
                select * from open, unnest($2::int[], $3::bytea[], $4::text[], $5::text[])""",
                        id,
                        Columns.integers(items, Item::index),
                        Columns.bytes(items, item -> item.request().toByteArray()),
                        Columns.texts(items, Item::contractHash),
                        Columns.texts(items, item -> Columns.text(item.problem())))
                .replaceWithVoid();
    }

    /** Starts the batch. If the same upload already made a batch under this request id, returns that one instead. */
    public Uni<Batch> seal(String requestId, HashCode fingerprint, int total) {
        String key = requestId.isEmpty() ? id : requestId;
        return database.executeUnlessDuplicate(
                        """
                update batch set state = 'RUNNING', request_id = $3, fingerprint = $4, total = $5, updated_at = now()
                where id = $1 and state = 'UPLOADING'
                  and not exists (select from batch where owner = $2 and request_id = $3)""", id, caller.owner(), Columns.text(key), Buffer.buffer(fingerprint.asBytes()), total)
                .chain(() -> batches.find(caller, "requestId", key))
                .map(found -> {
                    BatchRow batch = found.orElseThrow(Database::unavailable);
                    if (!Arrays.equals(batch.fingerprint, fingerprint.asBytes())) {
                        throw RefusedException.requestIdReused(requestId);
                    }
                    return batch.toMessage();
                });
    }

    /**
     * Discards the draft unless it was sealed. If this statement fails, the retention sweep deletes the draft later.
     */
    public void discard() {
        database.execute("update batch set state = 'DISCARDED' where id = $1 and state = 'UPLOADING'", id)
                .subscribe()
                .with(done -> {}, unavailable -> {});
    }
}
