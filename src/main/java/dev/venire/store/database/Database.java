package dev.venire.store.database;

import com.google.common.base.Throwables;
import com.google.common.collect.ImmutableList;
import dev.venire.support.input.RefusedException;
import io.quarkus.vertx.core.runtime.context.VertxContextSafetyToggle;
import io.smallrye.common.vertx.VertxContext;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.impl.VertxInternal;
import io.vertx.pgclient.PgException;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.reactive.mutiny.Mutiny;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Runs statements, each within a time limit. Whatever goes wrong is UNAVAILABLE to the caller, and one line in the log. */
public final class Database {
    private static final Logger LOG = Logger.getLogger(Database.class);
    public static final Duration TIMEOUT = Duration.ofSeconds(15);

    private final Vertx vertx;
    private final Pool pool;
    private final Mutiny.SessionFactory sessions;
    private final Context home;
    private final AtomicBoolean up = new AtomicBoolean(true);

    /** For each connection that browsing may take, the end of the last query in line for it. */
    private final Deque<CompletableFuture<Void>> browsing = new ArrayDeque<>();

    public Database(Vertx vertx, Pool pool, int connections, Mutiny.SessionFactory sessions) {
        this.browsing.addAll(
                Collections.nCopies(Math.max(1, connections / 3), CompletableFuture.completedFuture(null)));
        this.vertx = vertx;
        this.pool = pool;
        this.sessions = sessions;
        this.home = ((VertxInternal) vertx).createEventLoopContext();
    }

    /** Whether the last statement worked. */
    public boolean isUp() {
        return up.get();
    }

    public static RefusedException unavailable() {
        return unavailable("cannot be used");
    }

    private static RefusedException unavailable(String trouble) {
        return new RefusedException(
                RefusedException.Reason.UNAVAILABLE,
                "the database " + trouble + "; try again, and the votes so far will come from the cache");
    }

    /** One statement, committed by itself. */
    public Uni<List<Row>> execute(String sql, @Nullable Object... arguments) {
        return run(() -> Uni.createFrom()
                .completionStage(pool.preparedQuery(sql)
                        .execute(Tuple.wrap(arguments))
                        .<List<Row>>map(ImmutableList::copyOf)
                        .toCompletionStage()));
    }

    public <T> Uni<T> read(Function<Mutiny.StatelessSession, Uni<T>> query) {
        return run(() -> sessions.withStatelessSession(query));
    }

    /** A read for a list or an export. These take turns on a third of the pool, so that they cannot hold up grading. */
    public <T> Uni<T> browse(Function<Mutiny.StatelessSession, Uni<T>> query) {
        return run(() -> {
            CompletableFuture<Void> done = new CompletableFuture<>();
            long due = System.nanoTime() + TIMEOUT.toNanos();
            return await(lineUp(done))
                    .chain(() -> System.nanoTime() - due > 0
                            ? Uni.createFrom().<T>failure(new TimeoutException())
                            : sessions.withStatelessSession(query))
                    .onTermination()
                    .invoke(() -> done.complete(null));
        });
    }

    private synchronized CompletableFuture<Void> lineUp(CompletableFuture<Void> done) {
        browsing.add(done);
        return browsing.remove();
    }

    /** Waits for a result on the subscriber's own event loop. One who leaves does not stop the work. */
    static <T> Uni<T> await(CompletableFuture<T> result) {
        Context caller = Vertx.currentContext();
        Uni<T> awaited = Uni.createFrom().completionStage(result.copy());
        return caller == null ? awaited : awaited.emitOn(task -> caller.runOnContext(unused -> task.run()));
    }

    /** Each piece of work gets a context of its own, since Hibernate shares one session among all on a context. */
    private <T> Uni<T> run(Supplier<Uni<T>> work) {
        return Uni.createFrom().deferred(() -> {
            CompletableFuture<T> result = new CompletableFuture<>();
            Context own = VertxContext.createNewDuplicatedContext(home);
            VertxContextSafetyToggle.setContextSafe(own, true);
            own.runOnContext(unused -> start(work, result));
            return await(result);
        });
    }

    private <T> void start(Supplier<Uni<T>> work, CompletableFuture<T> result) {
        long timer = vertx.setTimer(
                TIMEOUT.toMillis(), unused -> fail(result, new TimeoutException("no answer within 15 s")));
        Uni.createFrom()
                .deferred(work::get)
                .onTermination()
                .invoke(() -> vertx.cancelTimer(timer))
                .subscribe()
                .with(item -> succeed(result, item), cause -> fail(result, cause));
    }

    private <T> void succeed(CompletableFuture<T> result, T item) {
        if (!up.getAndSet(true)) {
            LOG.info("PostgreSQL is back");
        }
        result.complete(item);
    }

    /** An error's detail may quote a row, so it is left out of the log. */
    private void fail(CompletableFuture<?> result, Throwable failure) {
        Throwable cause = Throwables.getRootCause(failure);
        if (!result.isDone() && up.getAndSet(false)) {
            LOG.warnf(
                    "PostgreSQL cannot be used (%s)",
                    cause instanceof PgException error ? error.getErrorMessage() : cause);
        }
        result.completeExceptionally(
                cause instanceof PgException error
                        ? unavailable("failed with SQLSTATE " + error.getSqlState())
                        : cause instanceof TimeoutException
                                ? unavailable("gave no answer within 15 s")
                                : unavailable());
    }
}
