package dev.venire.store.batches;

import com.google.common.hash.HashCode;
import dev.venire.store.Store;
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

/** A batch whose items are still arriving. No replica works on it, and nobody sees it, until it is sealed. */
public final class DraftBatch {
    /**
     * One request of a batch.
     *
     * @param contractHash what its contract was at the upload, or empty if that is unknown
     * @param problem why it could not be read, or empty
     */
    public record Item(int index, GradeRequest request, String contractHash, String problem) {}

    private final Store store;
    private final Caller caller;
    private final String id = UUID.randomUUID().toString();

    public DraftBatch(Store store, Caller caller) {
        this.store = store;
        this.caller = caller;
    }

    public Uni<Void> open() {
        return store.database()
                .execute("insert into batch (id, owner, state) values ($1, $2, 'UPLOADING')", id, caller.owner())
                .replaceWithVoid();
    }

    public Uni<Void> add(List<Item> items) {
        return store.database()
                .execute(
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

    /** Starts the batch, unless the same upload has made one already. Then that one is given. */
    public Uni<Batch> seal(String requestId, HashCode fingerprint, int total) {
        String key = requestId.isEmpty() ? id : requestId;
        return store.database()
                .execute("""
                update batch set state = 'RUNNING', request_id = $3, fingerprint = $4, total = $5, updated_at = now()
                where id = $1 and state = 'UPLOADING'
                  and not exists (select from batch where owner = $2 and request_id = $3)""", id, caller.owner(), Columns.text(key), Buffer.buffer(fingerprint.asBytes()), total)
                .chain(() -> store.batches().find(caller, "requestId", key))
                .map(found -> {
                    BatchRow batch = found.orElseThrow(Database::unavailable);
                    if (!Arrays.equals(batch.fingerprint, fingerprint.asBytes())) {
                        throw RefusedException.idTaken(requestId);
                    }
                    return batch.message();
                });
    }

    /** Does nothing to a sealed batch. If it fails, {@link Retention} finds the draft later. */
    public void discard() {
        store.database()
                .execute("update batch set state = 'DISCARDED' where id = $1 and state = 'UPLOADING'", id)
                .subscribe()
                .with(done -> {}, unavailable -> {});
    }
}
