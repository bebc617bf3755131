package dev.venire.store.database;

import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.SqlConnection;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.hibernate.reactive.mutiny.Mutiny;

/** Runs the store's real statements on one of the pool's connections, in a transaction that is rolled back. */
public record Rehearsal(Vertx vertx, Pool pool, Mutiny.SessionFactory sessions) {
    /** Only {@link Database#execute} is part of the transaction. A failure is PostgreSQL's own, and is not logged. */
    public <T> Uni<T> run(Function<Database, Uni<T>> work) {
        return Uni.createFrom()
                .completionStage(() -> pool.withConnection(connection -> connection
                                .query("begin; set local statement_timeout = " + Database.TIMEOUT.toMillis())
                                .execute()
                                .compose(begun -> runOn(connection, work))
                                .eventually(() -> connection.query("rollback").execute()))
                        .toCompletionStage())
                .ifNoItem()
                .after(Database.TIMEOUT)
                .failWith(TimeoutException::new);
    }

    private <T> Future<T> runOn(SqlConnection connection, Function<Database, Uni<T>> work) {
        Database database = Database.withRawFailures(vertx, new StatementRunner.Direct(connection, sessions));
        return Future.fromCompletionStage(work.apply(database).subscribeAsCompletionStage());
    }
}
