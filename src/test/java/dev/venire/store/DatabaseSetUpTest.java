package dev.venire.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.store.database.Database;
import dev.venire.store.database.OpenConnections;
import dev.venire.store.database.Rehearsal;
import dev.venire.store.database.StatementRunner;
import dev.venire.support.input.InvalidInputException;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.LogLines;
import io.smallrye.mutiny.Uni;
import io.vertx.sqlclient.Pool;
import java.sql.SQLException;
import java.time.Duration;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Databases whose set-up keeps them from storing grades, at start-up or after a failover. */
class DatabaseSetUpTest extends StoreTestBase {
    @AutoClose
    private final LogLines log = new LogLines(StartUpCheck.class);

    private final OpenConnections open = new OpenConnections();

    @AutoClose
    private final Pool pool = newPool("venire", open);

    @Test
    void aSoundDatabasePassesInSilenceAndKeepsNoRow() throws SQLException {
        check(false);

        assertThat(log.containing("")).isEmpty();
        assertThat(POSTGRES.count("grade") + POSTGRES.count("contract")).isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            alter user venire set default_transaction_read_only = on | read-only transaction; the server is a standby
            alter user venire set search_path = elsewhere            | does not exist; check the user's search_path
            revoke insert on grade from venire                       | permission denied for table grade
            revoke select on grade from venire                       | permission denied for table grade
            revoke update on contract from venire                    | permission denied for table contract
            revoke usage on grade_id_seq from venire                 | permission denied for sequence grade_id_seq
            alter table grade enable row level security              | row-level security
            alter table grade drop column trace_size                 | more expressions than target columns
            """)
    void aSetUpThatCannotStoreAGradeIsRefusedWithItsCause(String mistake, String cause) throws SQLException {
        POSTGRES.execute(mistake);

        assertThatThrownBy(() -> check(false))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContainingAll("cannot store a grade", cause);
    }

    @Test
    void whatStillLetsGradesBeReturnedIsAWarning() throws SQLException {
        POSTGRES.execute("revoke insert, delete on batch_item from venire");
        check(false);
        assertThat(log.containing("lacks INSERT, DELETE on batch_item")).hasSize(1);

        POSTGRES.execute("revoke insert on grade from venire");
        check(true);
        assertThat(log.containing("permission denied for table grade")).hasSize(1);
    }

    @Test
    void aDatabaseThatIsOnlyBusyIsAWarning() throws SQLException {
        POSTGRES.execute("alter user venire connection limit 0");

        check(false);

        assertThat(log.containing("too many connections")).hasSize(1);
    }

    @Test
    void oneRefusedWriteReplacesEveryConnectionToADemotedPrimary() throws SQLException {
        POSTGRES.execute("alter user venire set default_transaction_read_only = on");
        Database database = newDatabase(new StatementRunner.Direct(pool, null), open);
        Awaitility.await().atMost(TIMEOUT).pollDelay(Duration.ZERO).until(() -> {
            Uni<?> read = database.execute("select 1");
            Uni.combine()
                    .all()
                    .unis(read, read, read, read)
                    .discardItems()
                    .await()
                    .atMost(TIMEOUT);
            return POSTGRES.count("pg_stat_activity where usename = 'venire'") > 1;
        });
        POSTGRES.execute("alter user venire reset default_transaction_read_only");
        Uni<?> write = database.execute("delete from replica");

        assertThatThrownBy(() -> write.await().atMost(TIMEOUT)).hasMessageContaining("25006");

        Awaitility.await().atMost(TIMEOUT).until(() -> pool.size() == 0);
        assertThat(write.await().atMost(TIMEOUT)).isNotNull();
    }

    @Test
    void behindAPoolerTheTimeoutIsSetAndLeftInNoSession() {
        Database database = newDatabase(new StatementRunner.ThroughPooler(pool, null), open);
        Database direct = newDatabase(new StatementRunner.Direct(pool, null), open);

        assertThat(statementTimeout(database)).isEqualTo("15s");
        assertThat(statementTimeout(direct)).isEqualTo("0");
    }

    private static String statementTimeout(Database database) {
        return database.execute("show statement_timeout")
                .await()
                .atMost(TIMEOUT)
                .get(0)
                .getString(0);
    }

    private void check(boolean bestEffortTraces) {
        StartUpCheck.run(new Rehearsal(FakeProvider.VERTX, pool, null), bestEffortTraces);
    }
}
