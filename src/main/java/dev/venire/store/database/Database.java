package dev.venire.store.database;

import com.google.common.base.Throwables;
import com.google.common.collect.ImmutableList;
import dev.venire.support.concurrent.EventLoop;
import dev.venire.support.input.RefusedException;
import io.quarkus.vertx.core.runtime.context.VertxContextSafetyToggle;
import io.smallrye.common.vertx.VertxContext;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgException;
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

/**
 * Runs statements, each with a timeout. Any failure reaches the caller as UNAVAILABLE, and an outage is logged once.
 */
public final class Database {
    private static final Logger LOG = Logger.getLogger(Database.class);
    public static final Duration TIMEOUT = Duration.ofSeconds(15);
    private static final String READ_ONLY_SQLSTATE = "25006";

    private final Vertx vertx;
    private final StatementRunner runner;
    private final Context eventLoop;

    /** Null while rehearsing, when a failure is no outage and its cause is what the caller wants to know. */
    private final @Nullable OpenConnections open;

    private final AtomicBoolean up = new AtomicBoolean(true);

    /** One queue per connection that low-priority reads may use, each held as the future of its last query. */
    private final Deque<CompletableFuture<Void>> lowPriorityQueues = new ArrayDeque<>();

    public Database(Vertx vertx, StatementRunner runner, int connections, OpenConnections open) {
        this(vertx, EventLoop.newContext(vertx), runner, connections, open);
    }

    private Database(
            Vertx vertx, Context eventLoop, StatementRunner runner, int connections, @Nullable OpenConnections open) {
        this.lowPriorityQueues.addAll(
                Collections.nCopies(Math.max(1, connections / 3), CompletableFuture.completedFuture(null)));
        this.vertx = vertx;
        this.eventLoop = eventLoop;
        this.runner = runner;
        this.open = open;
    }

    /** A database for a {@link Rehearsal}. It must be called on an event loop. */
    static Database withRawFailures(Vertx vertx, StatementRunner runner) {
        return new Database(vertx, vertx.getOrCreateContext(), runner, 1, null);
    }

    /** Whether the last statement worked. */
    public boolean isUp() {
        return up.get();
    }

    public static RefusedException unavailable() {
        return unavailable("cannot be used");
    }

    private static RefusedException unavailable(String problem) {
        return new RefusedException(
                RefusedException.Reason.UNAVAILABLE,
                "the database " + problem + "; try again, and the votes so far will come from the cache");
    }

    /** Runs one SQL statement in its own transaction. */
    public Uni<List<Row>> execute(String sql, @Nullable Object... arguments) {
        return run(() -> Uni.createFrom()
                .completionStage(runner.execute(sql, Tuple.wrap(arguments))
                        .<List<Row>>map(ImmutableList::copyOf)
                        .toCompletionStage()));
    }

    public <T> Uni<T> read(Function<Mutiny.StatelessSession, Uni<T>> query) {
        return run(() -> runner.read(query));
    }

    /** Runs a query for a list or an export. These share a third of the pool, so that they cannot hold up grading. */
    public <T> Uni<T> readLowPriority(Function<Mutiny.StatelessSession, Uni<T>> query) {
        return run(() -> {
            CompletableFuture<Void> done = new CompletableFuture<>();
            long deadline = System.nanoTime() + TIMEOUT.toNanos();
            return await(enqueue(done))
                    .chain(() -> System.nanoTime() - deadline > 0
                            ? Uni.createFrom().<T>failure(new TimeoutException())
                            : runner.read(query))
                    .onTermination()
                    .invoke(() -> done.complete(null));
        });
    }

    private synchronized CompletableFuture<Void> enqueue(CompletableFuture<Void> done) {
        lowPriorityQueues.add(done);
        return lowPriorityQueues.remove();
    }

    /** Delivers the result on the subscriber's event loop. Cancelling does not stop the statement. */
    static <T> Uni<T> await(CompletableFuture<T> result) {
        Context caller = Vertx.currentContext();
        Uni<T> awaited = Uni.createFrom().completionStage(result.copy());
        return caller == null ? awaited : awaited.emitOn(task -> caller.runOnContext(unused -> task.run()));
    }

    /** Runs the work on its own Vert.x context, because Hibernate shares one session among all work on a context. */
    private <T> Uni<T> run(Supplier<Uni<T>> work) {
        return Uni.createFrom().deferred(() -> {
            CompletableFuture<T> result = new CompletableFuture<>();
            Context isolated = VertxContext.createNewDuplicatedContext(eventLoop);
            VertxContextSafetyToggle.setContextSafe(isolated, true);
            isolated.runOnContext(unused -> start(work, result));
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

    /** Logs an error's message but not its detail, which may quote a row. */
    private void fail(CompletableFuture<?> result, Throwable failure) {
        Throwable cause = Throwables.getRootCause(failure);
        if (open == null) {
            result.completeExceptionally(cause);
            return;
        }
        if (cause instanceof PgException error && READ_ONLY_SQLSTATE.equals(error.getSqlState())) {
            open.replaceAll();
        }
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
