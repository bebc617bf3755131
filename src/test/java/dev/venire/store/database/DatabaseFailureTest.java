package dev.venire.store.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.common.hash.HashCode;
import dev.venire.app.engine.Engine;
import dev.venire.store.StoreTestBase;
import dev.venire.store.batches.BatchStore;
import dev.venire.store.batches.DraftBatch;
import dev.venire.support.input.RefusedException;
import dev.venire.support.input.RefusedException.Reason;
import dev.venire.testing.LogLines;
import dev.venire.v1.Batch;
import dev.venire.v1.GradeRequest;
import io.smallrye.mutiny.Uni;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An error in a statement is not an outage, and an outage is not an error in a statement. */
class DatabaseFailureTest extends StoreTestBase {
    @AutoClose
    private final LogLines log = new LogLines(DatabaseHealth.class);

    private final Database database = newDatabase();

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            selec 1                                  | 42601: syntax error
            select nothing from grade                | 42703: column "nothing" does not exist
            insert into replica values ('a', null)   | 23502: null value in column "seen_at"
            select 'private words'::int              | 22P02: invalid input syntax for type integer: "…"
            select $1::int                           | The number of parameters
            """)
    void anErrorInAStatementIsInternalAndNamesItsCause(String sql, String cause) {
        refusal(database.execute(sql));
        RefusedException refusal = refusal(DatabaseRetry.briefly(database.execute(sql)));

        assertThat(refusal.reason()).isEqualTo(Reason.INTERNAL);
        assertThat(refusal).hasMessageContaining(cause);
        assertThat(database.isUp()).isTrue();
        assertThat(log.containing(cause)).singleElement().asString().startsWith("A statement");
    }

    @Test
    void anArgumentOfTheWrongTypeIsInternalAndIsNotQuoted() {
        RefusedException refusal = refusal(database.execute("select $1::int", "private words"));

        assertThat(refusal.reason()).isEqualTo(Reason.INTERNAL);
        assertThat(refusal).hasMessageContaining("can not be coerced").hasMessageNotContaining("private");
    }

    @ParameterizedTest
    @CsvSource({"from GradeRow, 42703", "from NoSuchRow, NoSuchRow", "from from, from"})
    void anErrorInAHibernateQueryIsInternalToo(String query, String cause) throws SQLException {
        POSTGRES.execute("alter table grade drop column trace");

        RefusedException refusal = refusal(database.read(
                session -> session.createSelectionQuery(query, Object.class).getResultList()));

        assertThat(refusal.reason()).isEqualTo(Reason.INTERNAL);
        assertThat(refusal).hasMessageContaining(cause);
        assertThat(database.isUp()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "08006, false",
        "08P01, false",
        "53100, false",
        "53300, false",
        "57014, false",
        "57P03, false",
        "58030, false",
        "25006, false",
        "28P01, false",
        "3D000, false",
        "40001, true",
        "40P01, true",
        "55P03, true"
    })
    void outagesAndConflictsAreUnavailableButOnlyOutagesAreDown(String sqlState, boolean up) {
        RefusedException refusal = refusal(raise(sqlState));

        assertThat(refusal.reason()).isEqualTo(Reason.UNAVAILABLE);
        assertThat(database.isUp()).isEqualTo(up);
        assertThat(log.containing("PostgreSQL cannot be used")).hasSize(up ? 0 : 1);
    }

    @Test
    void aConnectionThatIsLostUnderHibernateIsAnOutage() {
        RefusedException refusal = refusal(database.read(
                session -> session.createNativeQuery("select pg_terminate_backend(pg_backend_pid())", Boolean.class)
                        .getSingleResult()));

        assertThat(refusal.reason()).isEqualTo(Reason.UNAVAILABLE);
        assertThat(database.isUp()).isFalse();
    }

    @Test
    void anItemThatBreaksASharedStatementFailsAlone() {
        CompletableFuture<Void> allQueued = new CompletableFuture<>();
        StatementCoalescer<Integer, Integer> quotients = new StatementCoalescer<>(divisors -> Uni.createFrom()
                .completionStage(allQueued)
                .chain(() ->
                        database.execute("select 60 / unnest($1::int[])", (Object) divisors.toArray(Integer[]::new)))
                .map(rows -> rows.stream().map(row -> row.getInteger(0)).toList()));
        List<CompletableFuture<Integer>> results = IntStream.of(1, 2, 3, 0, 4, 5)
                .mapToObj(divisor -> quotients.submit(divisor, 0).subscribeAsCompletionStage())
                .toList();

        allQueued.complete(null);

        assertThat(results)
                .map(result -> result.exceptionally(failure -> -1).join())
                .containsExactly(60, 30, 20, -1, 15, 12);
    }

    @ParameterizedTest
    @CsvSource({"42501, 3", "42P01, 3", "42703, 3", "22003, 17", "23514, 17", "54000, 17", "P0001, 17"})
    void aSharedStatementIsSplitOnlyForAnErrorThatARowCanCause(String sqlState, int expectedStatements) {
        CompletableFuture<Void> allQueued = new CompletableFuture<>();
        AtomicInteger statements = new AtomicInteger();
        StatementCoalescer<Integer, Integer> failing = new StatementCoalescer<>(items -> Uni.createFrom()
                .completionStage(allQueued)
                .invoke(statements::incrementAndGet)
                .chain(() -> raise(sqlState))
                .replaceWith(items));
        // The first two are sent alone, and the other eight together.
        List<CompletableFuture<Integer>> results = IntStream.range(0, 10)
                .mapToObj(item -> failing.submit(item, 0).subscribeAsCompletionStage())
                .toList();

        allQueued.complete(null);

        assertThat(results)
                .allSatisfy(result -> assertThatThrownBy(result::join).hasMessageContaining(sqlState));
        assertThat(statements).hasValue(expectedStatements);
    }

    @Test
    void bestEffortTracesGradeDespiteAnErrorInAStatement() throws SQLException {
        POSTGRES.execute("alter table grade drop column fingerprint");
        GradeRequest request = items(1).get(0).toBuilder().setRequestId("a").build();
        Engine required = startReplica("");

        assertThatThrownBy(() -> await(required.pipeline().grade(CALLER, request)))
                .hasMessageContaining("fingerprint");
        assertThat(await(startReplica("traces: best-effort").pipeline().grade(CALLER, request))
                        .getScore())
                .isEqualTo(1);
    }

    @Test
    void anUploadThatLosesTheRaceForItsIdGetsTheWinnersBatch() throws Exception {
        DraftBatch loser = new BatchStore(database).newDraft(CALLER);
        await(loser.open());
        try (Connection winner = POSTGRES.connect()) {
            winner.setAutoCommit(false);
            winner.createStatement().execute("""
                    insert into batch (id, owner, request_id, fingerprint, state)
                    select 'winner', owner, 'same', '\\x00000000', 'RUNNING' from batch""");
            CompletableFuture<Batch> sealed =
                    loser.seal("same", HashCode.fromInt(0), 1).subscribeAsCompletionStage();
            eventually(() ->
                    assertThat(POSTGRES.count("pg_locks where not granted")).isEqualTo(1));

            winner.commit();

            assertThat(sealed.join().getId()).isEqualTo("winner");
        }
        assertThat(log.containing("23505")).isEmpty();
    }

    private Uni<?> raise(String sqlState) {
        return database.execute("do $$ begin raise using errcode = '" + sqlState + "'; end $$");
    }

    private static RefusedException refusal(Uni<?> statement) {
        return catchThrowableOfType(RefusedException.class, () -> await(statement));
    }
}
