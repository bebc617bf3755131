package dev.venire.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.hash.HashCode;
import dev.venire.app.engine.Engine;
import dev.venire.config.server.PostgresSettings;
import dev.venire.store.batches.DraftBatch;
import dev.venire.store.batches.Leases;
import dev.venire.store.batches.Leases.Lease;
import dev.venire.store.database.Database;
import dev.venire.store.database.OpenConnections;
import dev.venire.store.database.PostgresPooler;
import dev.venire.store.database.Rehearsal;
import dev.venire.store.database.StatementRunner;
import dev.venire.store.grades.StoredGrade;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Batch;
import dev.venire.v1.Contract;
import dev.venire.v1.GetGradeRequest;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.ListBatchResultsRequest;
import dev.venire.v1.ListBatchesRequest;
import dev.venire.v1.ListGradesRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * Runs every statement in the source, and proves that from PostgreSQL's own log. A new statement fails this test until
 * a step here executes it.
 */
class EveryStatementTest extends StoreTestBase {
    /** PostgreSQL logs a duration only for what succeeded. It starts each further line of a statement with a tab. */
    private static final Pattern EXECUTED =
            Pattern.compile("duration: \\S+ ms  (?:statement|execute [^:]*): (.*(?:\n\t.*)*+)");

    /** Hibernate puts the HQL in a comment before the SQL that it has made of it. */
    private static final Pattern HQL_COMMENT = Pattern.compile("^/\\* (.*?) \\*/.*");

    private final Store store = Store.of(newDatabase());
    private MemoryAccount memory;
    private Grade grade;

    @Test
    void everyStatementInTheSourceIsExecuted() throws Exception {
        int logStart = POSTGRES.log().length();
        setLogging("0");
        try {
            startUp();
            contracts();
            grades();
            batches();
            retention();
        } finally {
            setLogging("-1");
        }

        Set<String> executed = EXECUTED.matcher(POSTGRES.log().substring(logStart))
                .results()
                .map(entry -> SourceSql.normalise(entry.group(1)))
                .map(sql -> HQL_COMMENT.matcher(sql).replaceFirst("$1"))
                .collect(Collectors.toSet());
        List<SourceSql> inSource = SourceSql.in(Path.of("src/main/java"));
        assertThat(inSource).hasSizeGreaterThan(50);
        assertThat(inSource)
                .filteredOn(sql -> !sql.isAmong(executed))
                .as("SQL that no step of this test executes")
                .isEmpty();
    }

    @Test
    void theCheckFindsStatementsAndClausesThatWereNotExecuted() throws IOException {
        Fixtures.write(folder.resolve("New.java"), """
                package dev.venire.store;
                class New {
                    String run = "delete from %s where id = $1".formatted("a");
                    String startOfOneThatRan = "delete from a";
                    String clause = run + " and size > 1";
                    String prose = "there is no such grade";
                }""");

        assertThat(SourceSql.in(folder))
                .filteredOn(sql -> !sql.isAmong(Set.of("delete from a where id = $1")))
                .extracting(SourceSql::text)
                .containsExactly("delete from a", "and size > 1");
    }

    private void startUp() throws SQLException {
        PostgresSettings settings = configuration(
                        "postgres: postgresql://postgres@127.0.0.1:%d/postgres".formatted(POSTGRES.port()))
                .postgres();
        assertThat(PostgresPooler.detect(settings)).isEqualTo(PostgresPooler.NONE);
        StartUpCheck.run(new Rehearsal(FakeProvider.VERTX, POOL, SESSIONS.get()), false);
        Database pooled = newDatabase(new StatementRunner.ThroughPooler(POOL, SESSIONS.get()), new OpenConnections());
        assertThat(await(Store.of(pooled).contracts().hashOf("none"))).isEmpty();
        assertThat(await(Store.of(pooled).contracts().getIfSmall("none", 1))).isEmpty();
    }

    private void contracts() {
        Contract contract = Fixtures.request("", "").getContract();
        await(store.contracts().register("name", "hash", contract));

        assertThat(await(store.contracts().hashOf("name"))).contains("hash");
        assertThat(await(store.contracts().namesAfter("", 9))).isEqualTo(Map.of("name", "hash"));
        assertThat(await(store.contracts().get("hash"))).contains(contract);
        assertThat(await(store.contracts().getIfSmall("hash", 1)).orElseThrow().size())
                .isEqualTo(contract.getSerializedSize());
    }

    private void grades() {
        Engine replica = startReplica("");
        memory = replica.admission().newAccount();
        grade = await(replica.pipeline()
                .grade(CALLER, items(1).get(0).toBuilder().setRequestId("a").build()));
        stop(replica);

        GetGradeRequest get = GetGradeRequest.newBuilder().setRequestId("a").build();
        assertThat(await(store.gradeQueries().get(CALLER, memory, get)).getScore())
                .isEqualTo(1);
        String everyFilter = "{'contract':'%s','status':'GRADED','escalated':false,".formatted(grade.getContractHash())
                + "'start_time':'2000-01-01T00:00:00Z','end_time':'3000-01-01T00:00:00Z'}";
        assertThat(await(store.gradeQueries().list(CALLER, memory, filter(everyFilter)))
                        .getGradesList())
                .containsExactly(grade);
        assertThat(await(store.gradeQueries()
                        .export(CALLER, memory, filter("{'contract':'name','batch_id':'b'}"))
                        .collect()
                        .asList()))
                .isEmpty();
    }

    private void batches() throws SQLException {
        DraftBatch draft = store.batches().newDraft(CALLER);
        GradeRequest request = items(1).get(0);
        await(draft.open());
        await(draft.add(List.of(new DraftBatch.Item(0, request, "", ""), new DraftBatch.Item(1, request, "", ""))));
        String id = await(draft.seal("upload", HashCode.fromInt(1), 2)).getId();
        draft.discard();

        leases(request);

        assertThat(await(store.batches().cancel(CALLER, id)).getState()).isEqualTo(Batch.State.CANCELLED);
        assertThat(await(store.batches().retry(CALLER, id)).getState()).isEqualTo(Batch.State.RUNNING);
        assertThat(await(store.batches().list(CALLER, ListBatchesRequest.getDefaultInstance()))
                        .getBatchesList())
                .extracting(Batch::getPending)
                .containsExactly(1);
        ListBatchResultsRequest results =
                ListBatchResultsRequest.newBuilder().setId(id).build();
        assertThat(await(store.batchResults().list(CALLER, memory, results)).getGradesList())
                .containsExactly(grade.toBuilder().setIndex(0).build());
        await(store.batches().cancel(CALLER, id));
    }

    private void leases(GradeRequest request) throws SQLException {
        Leases leases = store.leases();
        List<Lease> both = await(leases.acquire());
        assertThat(await(leases.heartbeat(Set.of())).pendingItems()).isEqualTo(2);
        assertThat(await(leases.request(both.get(0)))).isEqualTo(request.toByteString());
        POSTGRES.execute("update batch_item set leased_until = now()");
        await(leases.renew(both));
        assertThat(await(leases.acquire())).isEmpty();
        await(leases.release(both));

        assertThat(await(leases.acquire())).isEqualTo(both);
        failWritesWith("08006");
        assertThatThrownBy(() -> await(leases.acquire())).hasMessageContaining("08006");
        failWritesWith("");
        await(leases.releaseUnknown());

        assertThat(await(leases.acquire())).isEqualTo(both);
        long row = POSTGRES.selectLong("id from grade");
        await(leases.finish(both.get(0), new StoredGrade(row, StoredGrade.NO_FINGERPRINT, grade)));
        await(leases.abandon(both.get(1)));
        assertThat(POSTGRES.selectLong("place from batch_item where lessee is null"))
                .isEqualTo(1);
    }

    private void retention() throws SQLException {
        await(store.batches().newDraft(CALLER).open());
        POSTGRES.execute("""
                update grade set created_at = now() - interval '1 day';
                update batch set updated_at = now() - interval '1 day';
                update contract set used_at = now() - interval '1 day';
                update replica set seen_at = now() - interval '1 day'""");

        try (Retention unused = new Retention(store.database(), Duration.ofHours(1))) {
            eventually(() -> assertThat(POSTGRES.count("contract")).isEqualTo(1));
        }

        assertThat(POSTGRES.count("(select from grade union all select from batch union all select from replica) kept"))
                .isZero();
    }

    private static ListGradesRequest filter(String json) {
        return Fixtures.parse(json, ListGradesRequest.getDefaultInstance());
    }

    private static void setLogging(String minDuration) throws SQLException {
        POSTGRES.execute("alter system set log_min_duration_statement = " + minDuration);
        POSTGRES.execute("select pg_reload_conf()");
        eventually(() -> assertThat(
                        POSTGRES.selectLong("setting::int from pg_settings where name = 'log_min_duration_statement'"))
                .hasToString(minDuration));
    }
}
