package dev.venire.store;

import dev.venire.store.database.Database;
import dev.venire.support.input.RefusedException;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.Cancellable;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Periodically deletes expired rows, and the remains of failed uploads, in small steps that hold few locks. */
public final class Retention implements AutoCloseable {
    private static final Duration INTERVAL = Duration.ofMinutes(1);
    private static final String CUTOFF = "now() - $1::bigint * interval '1 millisecond'";
    private static final String IN_DISCARDED_BATCH =
            "batch_id <> '' and batch_id in (select id from batch where state = 'DISCARDED')";

    private final Database database;
    private final @Nullable Duration period;
    private final Cancellable sweeping;

    /** Starts sweeping. Without a retention period, grades are kept for ever. */
    public Retention(Database database, @Nullable Duration period) {
        this.database = database;
        this.period = period;
        this.sweeping = Multi.createBy()
                .repeating()
                .uni(() -> sweep().onFailure(RefusedException.class)
                        .recoverWithNull()
                        .replaceWith(true))
                .withDelay(period == null ? INTERVAL : Collections.min(List.of(period, INTERVAL)))
                .indefinitely()
                .subscribe()
                .with(swept -> {});
    }

    @Override
    public void close() {
        sweeping.cancel();
    }

    private Uni<Void> sweep() {
        return (period == null ? Uni.createFrom().voidItem() : expire(period.toMillis()))
                .call(
                        () -> database.execute(
                                "update batch set state = 'DISCARDED' where state = 'UPLOADING' and updated_at < now() - interval '1 hour'"))
                .call(() -> delete("batch_item", IN_DISCARDED_BATCH))
                .call(() -> delete("grade", IN_DISCARDED_BATCH))
                .call(() -> delete("batch", """
                        state = 'DISCARDED' and not exists (select from batch_item where batch_id = batch.id)
                        and not exists (select from grade where batch_id <> '' and batch_id = batch.id)"""))
                .call(() -> delete("replica", "seen_at < now() - interval '1 hour'"))
                .call(() -> period == null ? Uni.createFrom().voidItem() : expireContracts(period.toMillis()));
    }

    /** A batch's grades are deleted with the batch, so that its results are complete for as long as it is visible. */
    private Uni<Void> expire(long millis) {
        return delete("grade", "batch_id = '' and created_at < " + CUTOFF, millis)
                .call(() -> database.execute(
                        "update batch set state = 'DISCARDED', request_id = null where state in ('DONE', 'CANCELLED') and updated_at < "
                                + CUTOFF,
                        millis));
    }

    /** Contracts are deleted last, since the grades and items that were just deleted may have been their only users. */
    private Uni<Void> expireContracts(long millis) {
        return delete("contract", """
                used_at + interval '1 hour' < %s
                and not exists (select from contract_name where contract_name.hash = contract.hash)
                and not exists (select from grade where contract_hash = hash)
                and not exists (select from batch_item where contract_hash = hash)""".formatted(CUTOFF), millis);
    }

    private Uni<Void> delete(String table, String condition, Object... arguments) {
        String sql =
                "delete from %1$s where ctid = any(array(select ctid from %1$s where %2$s limit 2000 for update skip locked)) returning 1"
                        .formatted(table, condition);
        return Multi.createBy()
                .repeating()
                .uni(() -> database.execute(sql, arguments))
                .until(List::isEmpty)
                .onItem()
                .ignoreAsUni();
    }
}
