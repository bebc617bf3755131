package dev.venire.store.database;

import static java.util.Objects.requireNonNull;

import dev.venire.config.server.PostgresSettings;
import java.net.SocketTimeoutException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import org.postgresql.Driver;
import org.postgresql.PGConnection;

/** What stands between the server and PostgreSQL: nothing, or a pooler such as PgBouncer in one of its modes. */
public enum PostgresPooler {
    NONE,
    /** Each connection keeps one of the pooler's few sessions until it is closed. */
    SESSION,
    /** Each transaction may get another session. */
    TRANSACTION;

    private static final int TIMEOUT_SECONDS = 30;
    private static final String FEATURE_NOT_SUPPORTED = "0A000";

    /**
     * PostgreSQL greets a client with the id of the process that serves it. A pooler has to make one up, since it has
     * no such process yet.
     *
     * @throws SQLException also if the pooler's settings would make migrations fail
     */
    public static PostgresPooler detect(PostgresSettings settings) throws SQLException {
        try (Connection first = connect(settings)) {
            if (processOf(first) == first.unwrap(PGConnection.class).getBackendPID()) {
                return settings.assumePooler() ? TRANSACTION : NONE;
            }
            requireTransactions(first);
            return modeOf(first, settings);
        } catch (SQLException e) {
            throw e.getCause() instanceof SocketTimeoutException timeout
                            && "Read timed out".equals(timeout.getMessage())
                    ? new SQLException("no answer in time (at most " + TIMEOUT_SECONDS
                            + " s); if this is a pooler, it needs two free connections to a database that is up")
                    : e;
        }
    }

    /** A busy pooler in transaction mode may be taken for one in session mode, which costs only some reconnecting. */
    private static PostgresPooler modeOf(Connection first, PostgresSettings settings) throws SQLException {
        try (Connection second = connect(settings)) {
            int process = processOf(first);
            return processOf(second) != process && processOf(first) == process ? SESSION : TRANSACTION;
        }
    }

    private static void requireTransactions(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute("begin");
            statement.execute("rollback");
        } catch (SQLException e) {
            throw String.valueOf(e.getMessage()).contains("statement pooling")
                    ? new SQLException(
                            "PgBouncer is in statement mode, which allows no transactions; set its"
                                    + " pool_mode to transaction or session",
                            FEATURE_NOT_SUPPORTED)
                    : e;
        }
    }

    private static int processOf(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet process = statement.executeQuery("select pg_backend_pid()")) {
            process.next();
            return process.getInt(1);
        }
    }

    private static Connection connect(PostgresSettings settings) throws SQLException {
        Properties limits = new Properties();
        limits.setProperty("socketTimeout", Integer.toString(TIMEOUT_SECONDS));
        return requireNonNull(new Driver().connect(settings.jdbcUrl(), limits));
    }
}
