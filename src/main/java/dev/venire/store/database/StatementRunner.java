package dev.venire.store.database;

import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlClient;
import io.vertx.sqlclient.Tuple;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.hibernate.reactive.mutiny.Mutiny;

/** How a statement gets to PostgreSQL, which depends on whether a pooler such as PgBouncer is in between. */
public sealed interface StatementRunner {
    Future<RowSet<Row>> execute(String sql, Tuple arguments);

    <T> Uni<T> read(Function<Mutiny.StatelessSession, Uni<T>> query);

    /** Each connection has its own session, which keeps the prepared statements and the timeout. */
    record Direct(SqlClient client, Mutiny.SessionFactory sessions) implements StatementRunner {
        @Override
        public Future<RowSet<Row>> execute(String sql, Tuple arguments) {
            return client.preparedQuery(sql).execute(arguments);
        }

        @Override
        public <T> Uni<T> read(Function<Mutiny.StatelessSession, Uni<T>> query) {
            return sessions.withStatelessSession(query);
        }
    }

    /**
     * A pooler may give each transaction another session. So every statement has an explicit transaction, in which it
     * is both prepared and run, and whose timeouts end with it. The second timeout frees the locks of a replica that
     * hangs before its commit.
     */
    record ThroughPooler(Pool pool, Mutiny.SessionFactory sessions) implements StatementRunner {
        private static final String SET_TIMEOUTS = """
                select set_config('statement_timeout', '%1$d', true)
                  || set_config('idle_in_transaction_session_timeout', '%1$d', true)""".formatted(Database.TIMEOUT.toMillis());

        /** A pooler holds a transaction back while its database is down. By then the caller may have been refused. */
        @Override
        public Future<RowSet<Row>> execute(String sql, Tuple arguments) {
            long deadline = System.nanoTime() + Database.TIMEOUT.toNanos();
            return pool.withTransaction(connection -> connection
                    .query(SET_TIMEOUTS)
                    .execute()
                    .compose(set -> System.nanoTime() - deadline > 0
                            ? Future.failedFuture(new TimeoutException())
                            : connection.preparedQuery(sql).execute(arguments)));
        }

        @Override
        public <T> Uni<T> read(Function<Mutiny.StatelessSession, Uni<T>> query) {
            return sessions.withStatelessTransaction(session -> session.createNativeQuery(SET_TIMEOUTS, String.class)
                    .getSingleResult()
                    .chain(() -> query.apply(session)));
        }
    }
}
