package dev.venire.app.server;

import io.vertx.core.AsyncResult;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.PrepareOptions;
import io.vertx.sqlclient.PreparedQuery;
import io.vertx.sqlclient.Query;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import io.vertx.sqlclient.SqlConnection;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The pool that Quarkus and Hibernate are given, which passes every call to the current one. They need a pool as they
 * start, but its options depend on whether there is a pooler, and that is known only once the database has answered.
 */
@SuppressWarnings("deprecation") // Quarkus casts the pool to the deprecated PgPool.
record PostgresPoolDelegate(Supplier<Pool> current) implements io.vertx.pgclient.PgPool {
    @Override
    public Future<SqlConnection> getConnection() {
        return current.get().getConnection();
    }

    @Override
    public void getConnection(Handler<AsyncResult<SqlConnection>> handler) {
        current.get().getConnection(handler);
    }

    @Override
    public Query<RowSet<Row>> query(String sql) {
        return current.get().query(sql);
    }

    @Override
    public PreparedQuery<RowSet<Row>> preparedQuery(String sql) {
        return current.get().preparedQuery(sql);
    }

    @Override
    public PreparedQuery<RowSet<Row>> preparedQuery(String sql, PrepareOptions options) {
        return current.get().preparedQuery(sql, options);
    }

    @Override
    public int size() {
        return current.get().size();
    }

    @Override
    public Future<Void> close() {
        return current.get().close();
    }

    @Override
    public void close(Handler<AsyncResult<Void>> handler) {
        current.get().close(handler);
    }

    @Override
    public PostgresPoolDelegate connectHandler(Handler<SqlConnection> handler) {
        throw new UnsupportedOperationException("the next pool would lose the handler");
    }

    @Override
    public PostgresPoolDelegate connectionProvider(Function<Context, Future<SqlConnection>> provider) {
        throw new UnsupportedOperationException("the next pool would lose the provider");
    }
}
