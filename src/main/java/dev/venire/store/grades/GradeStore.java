package dev.venire.store.grades;

import com.google.common.hash.HashCode;
import dev.venire.store.contracts.ContractStore;
import dev.venire.store.database.Columns;
import dev.venire.store.database.Database;
import dev.venire.store.database.StatementCoalescer;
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

/** Looks up and inserts the attempts at each request. Concurrent look-ups share a statement, as do inserts. */
public final class GradeStore {

    /**
     * An attempt to insert.
     *
     * @param request the request, without its contract if that is stored separately
     * @param contract the contract to store by its hash, or null if the request was invalid
     */
    public record NewGrade(
            RequestKey key,
            HashCode fingerprint,
            GradeRequest request,
            @Nullable Contract contract,
            Grade grade) {}

    private record LookUp(RequestKey key, HashCode fingerprint) {}

    private static final String LATEST = """
            select g.id, g.fingerprint, case when g.fingerprint = wanted.expected then g.trace else '' end as trace
            from unnest($1::text[], $2::text[], $3::text[], $4::int[], $5::int[], $6::bytea[])
              with ordinality as wanted (owner, request_id, batch_id, low, high, expected, place)
            left join lateral (
              select id, fingerprint, trace from grade
              where (owner, request_id, batch_id) = (wanted.owner, wanted.request_id, wanted.batch_id)
                and group_index between low and high and attempt is not null
              order by group_index desc, attempt desc limit 1) g on true
            order by place""";

    /** Rows are inserted in the order of their key, so that two replicas cannot deadlock. */
    private static final String INSERT = """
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
    private final StatementCoalescer<LookUp, Optional<StoredGrade>> lookUps =
            new StatementCoalescer<>(this::findLatest);
    private final StatementCoalescer<NewGrade, Optional<Long>> inserts = new StatementCoalescer<>(this::insert);

    public GradeStore(Database database, ContractStore contracts) {
        this.database = database;
        this.contracts = contracts;
    }

    /**
     * An attempt with another fingerprint comes with an empty grade. Its own may be far larger than the request that
     * reused its id, and so than the memory that was reserved.
     */
    public Uni<Optional<StoredGrade>> findLatest(RequestKey key, HashCode fingerprint) {
        return lookUps.submit(new LookUp(key, fingerprint), 0);
    }

    /** Returns the grade once it is committed, or nothing if another attempt has taken its number. */
    public Uni<Optional<StoredGrade>> insert(NewGrade row) {
        long bytes = (long) row.request().getSerializedSize() + row.grade().getSerializedSize();
        return inserts.submit(row, bytes)
                .map(id -> id.map(rowId -> new StoredGrade(rowId, row.fingerprint(), row.grade())));
    }

    /** Whether no insert is waiting or under way. */
    public boolean isIdle() {
        return inserts.isIdle();
    }

    private Uni<List<Optional<StoredGrade>>> findLatest(List<LookUp> wanted) {
        List<RequestKey> keys = wanted.stream().map(LookUp::key).toList();
        return database.execute(
                        LATEST,
                        Columns.texts(keys, key -> key.caller().owner()),
                        Columns.texts(keys, key -> Columns.text(key.requestId())),
                        Columns.texts(keys, key -> key.batchId()),
                        Columns.integers(
                                keys, key -> key.groupIndex() == RequestKey.ANY_IN_GROUP ? 0 : key.groupIndex()),
                        Columns.integers(keys, RequestKey::groupIndex),
                        Columns.bytes(wanted, lookUp -> lookUp.fingerprint().asBytes()))
                .map(rows -> rows.stream().map(GradeStore::storedGrade).toList());
    }

    private static Optional<StoredGrade> storedGrade(Row row) {
        return Optional.ofNullable(row.getLong("id"))
                .map(id -> new StoredGrade(
                        id,
                        HashCode.fromBytes(row.getBuffer("fingerprint").getBytes()),
                        Columns.parse(Grade.parser(), row.getBuffer("trace").getBytes())));
    }

    private Uni<List<Optional<Long>>> insert(List<NewGrade> newGrades) {
        Map<String, Contract> usedContracts = new HashMap<>();
        newGrades.stream()
                .filter(row -> row.contract() != null)
                .forEach(row -> usedContracts.put(row.grade().getContractHash(), row.contract()));
        return contracts
                .save(usedContracts)
                .chain(() -> insertRows(
                        newGrades, newGrades.stream().map(NewGrade::grade).toList()))
                .map(rows -> rows.stream()
                        .map(row -> Optional.ofNullable(row.getLong("id")))
                        .toList());
    }

    private Uni<List<Row>> insertRows(List<NewGrade> newGrades, List<Grade> grades) {
        return database.execute(
                INSERT,
                Columns.texts(newGrades, row -> row.key().caller().owner()),
                Columns.texts(newGrades, row -> Columns.text(row.key().requestId())),
                Columns.texts(newGrades, row -> row.key().batchId()),
                Columns.integers(newGrades, row -> row.key().groupIndex()),
                Columns.integers(grades, grade -> grade.hasAttempt() ? grade.getAttempt() : null),
                Columns.bytes(newGrades, row -> row.fingerprint().asBytes()),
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
                Columns.bytes(newGrades, row -> row.request().toByteArray()),
                Columns.bytes(grades, Grade::toByteArray));
    }
}
