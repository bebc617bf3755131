package dev.venire.store.grades;

import com.google.common.hash.HashCode;
import dev.venire.store.contracts.ContractStore;
import dev.venire.store.database.Columns;
import dev.venire.store.database.Database;
import dev.venire.store.database.StatementCoalescer;
import dev.venire.support.auth.Caller;
import dev.venire.support.json.Timestamps;
import dev.venire.v1.Contract;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Uni;
import io.vertx.sqlclient.Row;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The record of attempts at each request. Look-ups and commits are grouped. */
public final class GradeWriter {
    /** Where a request's attempts are filed. The index is that of a submission in a group. */
    public record Slot(Caller caller, String requestId, int groupIndex) {
        public static final int ALONE = -1;

        /** For look-ups: whichever submission of the group there is. */
        public static final int ANY_OF_GROUP = Integer.MAX_VALUE;
    }

    /** An attempt to be stored. The request has lost its contract, unless that was invalid and so is null here. */
    public record Draft(
            Slot slot,
            HashCode fingerprint,
            GradeRequest request,
            @Nullable Contract contract,
            Grade grade) {}

    /** A stored attempt. */
    public record Trace(long id, HashCode fingerprint, Grade grade) {}

    private static final String LATEST = """
            select g.id, g.fingerprint, g.trace
            from unnest($1::text[], $2::text[], $3::text[], $4::int[], $5::int[])
              with ordinality as wanted (owner, request_id, batch_id, low, high, place)
            left join lateral (
              select id, fingerprint, trace from grade
              where (owner, request_id, batch_id) = (wanted.owner, wanted.request_id, wanted.batch_id)
                and group_index between low and high and attempt is not null
              order by group_index desc, attempt desc limit 1) g on true
            order by place""";

    /** Rows go in in the order of their key, so that two replicas cannot deadlock. */
    private static final String APPEND = """
            with draft as materialized (
              select nextval('grade_id_seq') as id, *
              from unnest($1::text[], $2::text[], $3::text[], $4::int[], $5::int[], $6::bytea[], $7::text[],
                $8::float8[], $9::boolean[], $10::text[], $11::text[], $12::timestamptz[], $13::bytea[], $14::bytea[])
              with ordinality as given (owner, request_id, batch_id, group_index, attempt, fingerprint, status,
                score, escalated, contract_hash, contract_name, created_at, request, trace, place)),
            added as (
              insert into grade overriding system value
              select id, owner, request_id, batch_id, group_index, attempt, fingerprint, status, score, escalated,
                contract_hash, contract_name, created_at, length(request), length(trace), request, trace
              from draft order by owner, request_id, batch_id, group_index, attempt
              on conflict do nothing returning id)
            select added.id from draft left join added using (id) order by place""";

    private final Database database;
    private final ContractStore contracts;
    private final StatementCoalescer<Slot, Optional<Trace>> lookUps = new StatementCoalescer<>(this::latest);
    private final StatementCoalescer<Draft, Optional<Long>> commits = new StatementCoalescer<>(this::append);

    public GradeWriter(Database database, ContractStore contracts) {
        this.database = database;
        this.contracts = contracts;
    }

    public Uni<Optional<Trace>> latest(Slot slot) {
        return lookUps.submit(slot, 0);
    }

    /** Gives the trace once it is committed, or nothing if another has taken this attempt's number. */
    public Uni<Optional<Trace>> append(Draft draft) {
        long bytes = (long) draft.request().getSerializedSize() + draft.grade().getSerializedSize();
        return commits.submit(draft, bytes)
                .map(id -> id.map(given -> new Trace(given, draft.fingerprint(), draft.grade())));
    }

    public boolean allCommitted() {
        return commits.isIdle();
    }

    private Uni<List<Optional<Trace>>> latest(List<Slot> slots) {
        return database.execute(
                        LATEST,
                        Columns.texts(slots, slot -> slot.caller().owner()),
                        Columns.texts(slots, slot -> Columns.text(slot.requestId())),
                        Columns.texts(slots, slot -> slot.caller().batchId()),
                        Columns.integers(slots, slot -> slot.groupIndex() == Slot.ANY_OF_GROUP ? 0 : slot.groupIndex()),
                        Columns.integers(slots, Slot::groupIndex))
                .map(rows -> rows.stream().map(GradeWriter::trace).toList());
    }

    private static Optional<Trace> trace(Row row) {
        return Optional.ofNullable(row.getLong("id"))
                .map(id -> new Trace(
                        id,
                        HashCode.fromBytes(row.getBuffer("fingerprint").getBytes()),
                        Columns.parse(Grade.parser(), row.getBuffer("trace").getBytes())));
    }

    private Uni<List<Optional<Long>>> append(List<Draft> drafts) {
        Map<String, Contract> used = new HashMap<>();
        drafts.stream()
                .filter(draft -> draft.contract() != null)
                .forEach(draft -> used.put(draft.grade().getContractHash(), draft.contract()));
        return contracts
                .keep(used)
                .chain(() -> insert(drafts, drafts.stream().map(Draft::grade).toList()))
                .map(rows -> rows.stream()
                        .map(row -> Optional.ofNullable(row.getLong("id")))
                        .toList());
    }

    private Uni<List<Row>> insert(List<Draft> drafts, List<Grade> grades) {
        return database.execute(
                APPEND,
                Columns.texts(drafts, draft -> draft.slot().caller().owner()),
                Columns.texts(drafts, draft -> Columns.text(draft.slot().requestId())),
                Columns.texts(drafts, draft -> draft.slot().caller().batchId()),
                Columns.integers(drafts, draft -> draft.slot().groupIndex()),
                Columns.integers(grades, grade -> grade.hasAttempt() ? grade.getAttempt() : null),
                Columns.bytes(drafts, draft -> draft.fingerprint().asBytes()),
                Columns.texts(grades, grade -> grade.getStatus().name()),
                grades.stream()
                        .map(grade -> grade.hasScore() ? grade.getScore() : null)
                        .toArray(Double[]::new),
                grades.stream()
                        .map(grade -> grade.getCriteriaList().stream().anyMatch(CriterionResult::getEscalated))
                        .toArray(Boolean[]::new),
                Columns.texts(grades, Grade::getContractHash),
                Columns.texts(grades, grade -> Columns.text(grade.getContractName())),
                grades.stream()
                        .map(grade ->
                                Timestamps.instantOf(grade.getCreateTime()).atOffset(ZoneOffset.UTC))
                        .toArray(OffsetDateTime[]::new),
                Columns.bytes(drafts, draft -> draft.request().toByteArray()),
                Columns.bytes(grades, Grade::toByteArray));
    }
}
