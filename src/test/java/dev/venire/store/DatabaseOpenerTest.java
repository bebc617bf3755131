package dev.venire.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.store.database.Database;
import dev.venire.store.database.OpenConnections;
import dev.venire.store.database.StatementRunner;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.RefusedException;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.LogLines;
import dev.venire.testing.RealRedis;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.flywaydb.core.api.FlywayException;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Under best-effort traces, a server starts without its database, and opens it when it can. */
class DatabaseOpenerTest extends StoreTestBase {
    private static final String BEST_EFFORT = "traces: best-effort";

    @AutoClose
    private final LogLines log = new LogLines(DatabaseOpener.class);

    private final Database database = new Database(FakeProvider.VERTX, CONNECTIONS, new OpenConnections());
    private final AtomicInteger migrations = new AtomicInteger();

    /** What the migration meets, or null if it succeeds. */
    private volatile SQLException migrationFailure;

    @AutoClose
    private DatabaseOpener opener;

    static Stream<SQLException> outages() {
        return Stream.of(
                startingUp(),
                new SQLException("The connection attempt failed.", "08001", new UnknownHostException("database")),
                new SQLException("ERROR: cannot execute CREATE TABLE in a read-only transaction", "25006"),
                new SQLException("FATAL: server login has been failing, try again later", "08P01"));
    }

    @ParameterizedTest
    @MethodSource("outages")
    void anOutageIsLoggedOnceAndTheDatabaseIsOpenedWhenItEnds(SQLException outage) {
        migrationFailure = outage;

        start(POSTGRES.port(), BEST_EFFORT, TIMEOUT);

        assertIsRefused();
        eventually(() -> assertThat(migrations).hasValueGreaterThan(1));
        migrationFailure = null;
        eventually(() -> assertThat(database.isUp()).isTrue());
        assertThat(await(database.execute("select 1"))).hasSize(1);
        assertThat(log.containing("cannot be used")).hasSize(1);
    }

    @Test
    void aRefusedConnectionStopsTheStartOnlyIfTracesAreRequired() {
        int port = RealRedis.freePort();
        assertThatThrownBy(() -> start(port, "", TIMEOUT)).isInstanceOf(InvalidInputException.class);

        start(port, BEST_EFFORT, TIMEOUT);

        assertIsRefused();
        assertThat(log.containing("Connection refused")).hasSize(1);
    }

    @Test
    void aHostThatHangsIsNotWaitedFor() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            start(silent.getLocalPort(), BEST_EFFORT, Duration.ofMillis(10));

            assertIsRefused();
            assertThat(log.containing("not ready within")).hasSize(1);
            opener.close();
        }
    }

    @Test
    void aMistakeInTheSetUpStopsAStartThatMeetsIt() throws SQLException {
        POSTGRES.execute("alter user venire nologin");

        assertThatThrownBy(() -> start(POSTGRES.port(), BEST_EFFORT, TIMEOUT))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("not permitted to log in");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "password authentication failed",
                "SASL authentication failed",
                "no such database: venire",
                "no such user",
                "SSL required"
            })
    void aLoginThatPgBouncerRefusesStopsTheStart(String message) {
        migrationFailure = new SQLException("FATAL: " + message, "08P01");

        assertThatThrownBy(() -> start(POSTGRES.port(), BEST_EFFORT, TIMEOUT))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aMistakeThatShowsAfterTheStartIsNamedAndCanBeMendedWithoutARestart() {
        migrationFailure = startingUp();
        start(POSTGRES.port(), BEST_EFFORT, TIMEOUT);

        migrationFailure = new SQLException("ERROR: permission denied for schema public", "42501");

        eventually(() -> assertThat(log.containing("permission denied")).hasSize(1));
        assertThatThrownBy(() -> await(database.execute("select 1"))).hasMessageContaining("permission denied");
        assertThat(database.isUp()).isFalse();
        migrationFailure = null;
        eventually(() -> assertThat(database.isUp()).isTrue());
    }

    private static SQLException startingUp() {
        return new SQLException("FATAL: the database system is starting up", "57P03");
    }

    private void assertIsRefused() {
        assertThat(database.isUp()).isFalse();
        assertThatThrownBy(() -> await(database.execute("select 1"))).matches(RefusedException::isUnavailable);
    }

    private void start(int port, String yaml, Duration waitForAnswer) {
        opener = new DatabaseOpener(
                configuration("postgres: postgresql://venire@127.0.0.1:" + port + "/postgres\n" + yaml)
                        .postgres(),
                database,
                pooler -> migrate(),
                new DatabaseOpener.Waits(waitForAnswer, TIMEOUT, Duration.ofMillis(10)));
        opener.start();
    }

    private StatementRunner migrate() {
        SQLException failure = migrationFailure;
        migrations.incrementAndGet();
        if (failure != null) {
            throw new FlywayException("Unable to migrate", failure);
        }
        return new StatementRunner.Direct(POOL, null);
    }
}
