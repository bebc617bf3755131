package dev.venire.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.venire.store.database.Database;
import dev.venire.store.database.OpenConnections;
import dev.venire.store.database.Rehearsal;
import dev.venire.store.database.StatementRunner;
import dev.venire.support.input.InvalidInputException;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.LogLines;
import dev.venire.testing.RealPostgres;
import io.smallrye.mutiny.Uni;
import io.vertx.pgclient.PgBuilder;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.PoolOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Databases whose set-up keeps them from storing grades, at start-up or after a failover. */
class DatabaseSetUpTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final int CONNECTIONS = 4;

    @AutoClose
    private static final RealPostgres POSTGRES = new RealPostgres();

    @AutoClose
    private final LogLines log = new LogLines(StartUpCheck.class);

    private final OpenConnections open = new OpenConnections();

    @AutoClose
    private final Pool pool = newPool();

    @BeforeEach
    void createSchemaAndUser() throws IOException, SQLException {
        POSTGRES.execute("drop schema public cascade; create schema public; drop role if exists venire");
        try (Stream<Path> migrations = Files.list(Path.of("src/main/resources/db/migration"))) {
            for (Path migration : migrations.sorted().toList()) {
                POSTGRES.execute(Files.readString(migration));
            }
        }
        POSTGRES.execute("""
                create user venire;
                grant usage on schema public to venire;
                grant select, insert, update, delete on all tables in schema public to venire;
                grant usage on all sequences in schema public to venire""");
    }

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
        Database database = new Database(FakeProvider.VERTX, new StatementRunner.Direct(pool, null), CONNECTIONS, open);
        await().atMost(TIMEOUT).pollDelay(Duration.ZERO).until(() -> {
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

        await().atMost(TIMEOUT).until(() -> pool.size() == 0);
        assertThat(write.await().atMost(TIMEOUT)).isNotNull();
    }

    @Test
    void behindAPoolerTheTimeoutIsSetAndLeftInNoSession() {
        Database database =
                new Database(FakeProvider.VERTX, new StatementRunner.ThroughPooler(pool, null), CONNECTIONS, open);
        Database direct = new Database(FakeProvider.VERTX, new StatementRunner.Direct(pool, null), CONNECTIONS, open);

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

    private Pool newPool() {
        return PgBuilder.pool()
                .using(FakeProvider.VERTX)
                .connectingTo(new PgConnectOptions()
                        .setHost("127.0.0.1")
                        .setPort(POSTGRES.port())
                        .setDatabase("postgres")
                        .setUser("venire"))
                .with(new PoolOptions().setMaxSize(CONNECTIONS))
                .withConnectHandler(open::add)
                .build();
    }
}
