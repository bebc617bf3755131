package dev.venire.store.batches;

import static java.util.Objects.requireNonNullElse;

import dev.venire.store.database.Columns;
import dev.venire.support.json.Timestamps;
import dev.venire.v1.Batch;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.NamedQuery;
import jakarta.persistence.Table;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A row of the {@code batch} table: a batch's state, and the counts of its results. */
@Entity
@Table(name = "batch")
@NamedQuery(name = BatchRow.PAGE, query = BatchRow.VISIBLE + " and number < :before order by number desc")
class BatchRow {
    static final String PAGE = "page";
    static final String VISIBLE = "from BatchRow where owner = :owner and state in ('RUNNING', 'DONE', 'CANCELLED')";

    @Id
    String id = "";

    long number;
    String owner = "";

    @Nullable
    String requestId;

    byte @Nullable [] fingerprint;
    String state = "";
    int total;
    int graded;
    int incomplete;
    int notAssessable;
    int rejected;
    Instant createdAt = Instant.EPOCH;
    Instant updatedAt = Instant.EPOCH;

    Batch toMessage() {
        return Batch.newBuilder()
                .setId(id)
                .setRequestId(Columns.decodeText(requireNonNullElse(requestId, "")))
                .setState(Batch.State.valueOf(state))
                .setTotal(total)
                .setPending(total - graded - incomplete - notAssessable - rejected)
                .setGraded(graded)
                .setIncomplete(incomplete)
                .setNotAssessable(notAssessable)
                .setRejected(rejected)
                .setCreateTime(Timestamps.of(createdAt))
                .setUpdateTime(Timestamps.of(updatedAt))
                .build();
    }
}
