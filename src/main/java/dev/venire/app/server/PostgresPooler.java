package dev.venire.app.server;

import dev.venire.support.input.InvalidInputException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import javax.sql.DataSource;
import org.postgresql.PGConnection;

/** Finds out whether a pooler such as PgBouncer stands between the server and PostgreSQL. */
final class PostgresPooler {
    private PostgresPooler() {}

    /**
     * PostgreSQL greets a client with the id of the process that serves it. A pooler has to make one up, since it has no
     * such process yet.
     *
     * @throws InvalidInputException if the pooler allows no transactions
     */
    static boolean isPresent(DataSource source) throws SQLException {
        try (Connection connection = source.getConnection();
                Statement statement = connection.createStatement();
                ResultSet process = statement.executeQuery("select pg_backend_pid()")) {
            boolean present = process.next()
                    && process.getInt(1)
                            != connection.unwrap(PGConnection.class).getBackendPID();
            if (present) {
                requireTransactions(statement);
            }
            return present;
        }
    }

    private static void requireTransactions(Statement statement) throws SQLException {
        try {
            statement.execute("begin");
            statement.execute("rollback");
        } catch (SQLException e) {
            if (String.valueOf(e.getMessage()).contains("statement pooling")) {
                throw new InvalidInputException(
                        "postgres",
                        "cannot be used: PgBouncer is in statement mode, which allows no transactions; set its"
                                + " pool_mode to transaction or session");
            }
            throw e;
        }
    }
}
