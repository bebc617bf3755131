package dev.venire.store.grades;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.NamedQuery;
import jakarta.persistence.Table;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A row of the {@code grade} table: one attempt at a request. */
@Entity
@Table(name = "grade")
@NamedQuery(name = GradeRow.ATTEMPTS, query = """
        select id, traceSize + requestSize from GradeRow where owner = :owner and requestId = :id and batchId = :batch
          and groupIndex = :index and (:attempt = 0 or attempt = :attempt)
        order by attempt desc nulls last, id desc""")
class GradeRow {
    /**
     * This is a named query so that it is parsed at start-up. Hibernate's first parse takes up to a second, which would
     * block an event loop.
     */
    static final String ATTEMPTS = "attempts";

    @Id
    long id;

    String owner = "";
    String requestId = "";
    String batchId = "";
    int groupIndex;

    @Nullable
    Integer attempt;

    String status = "";
    boolean escalated;
    String contractHash = "";
    String contractName = "";
    Instant createdAt = Instant.EPOCH;
    int requestSize;
    int traceSize;
    byte[] request = {};
    byte[] trace = {};
}
