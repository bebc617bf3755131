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
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.hibernate.reactive.mutiny.Mutiny;
import org.jspecify.annotations.Nullable;

/**
 * Runs statements, each with a timeout. A failure reaches the caller as a {@link RefusedException}: UNAVAILABLE if a
 * retry may help, and otherwise INTERNAL. See {@link DatabaseFailure}.
 */
public final class Database {
    public static final Duration TIMEOUT = Duration.ofSeconds(15);
    static final String NO_ANSWER = "no answer within " + TIMEOUT.toSeconds() + " s";
    private static final String UNIQUE_VIOLATION = "23505";

    private final Vertx vertx;
    private final Context eventLoop;
    private final DatabaseHealth health = new DatabaseHealth();

    /** Null while rehearsing, when a failure is no outage and its cause is what the caller wants to know. */
    private final @Nullable OpenConnections open;

    /** One queue per connection that low-priority reads may use, each held as the future of its last query. */
    private final Deque<CompletableFuture<Void>> lowPriorityQueues = new ArrayDeque<>();

    /** Null until the database is opened. */
    private volatile @Nullable StatementRunner runner;

    private volatile RefusedException whyNotOpen = unavailable("has not answered since the server started");

    /** It refuses every statement at once, until it is {@linkplain #open opened}. */
    public Database(Vertx vertx, int connections, OpenConnections open) {
        this(vertx, EventLoop.newContext(vertx), connections, open);
    }

    private Database(Vertx vertx, Context eventLoop, int connections, @Nullable OpenConnections open) {
        this.lowPriorityQueues.addAll(
                Collections.nCopies(Math.max(1, connections / 3), CompletableFuture.completedFuture(null)));
        this.vertx = vertx;
        this.eventLoop = eventLoop;
        this.open = open;
    }

    /** A database for a {@link Rehearsal}. It must be called on an event loop. */
    static Database withRawFailures(Vertx vertx, StatementRunner runner) {
        Database database = new Database(vertx, vertx.getOrCreateContext(), 1, null);
        database.open(runner);
        return database;
    }

    public void open(StatementRunner statementRunner) {
        runner = statementRunner;
    }

    /** Sets the cause that statements are refused with, for as long as the database is not open. */
    public void refuseWith(DatabaseFailure failure) {
        whyNotOpen = failure.toRefusal();
    }

    /** Whether it is open, and the last statement met no outage. */
    public boolean isUp() {
        return runner != null && health.isUp();
    }

    public static RefusedException unavailable() {
        return unavailable("cannot be used");
    }

    static RefusedException unavailable(String problem) {
        return new RefusedException(
                RefusedException.Reason.UNAVAILABLE,
                "the database " + problem + "; try again, and the votes so far will come from the cache");
    }

    /** Runs one SQL statement in its own transaction. */
    public Uni<List<Row>> execute(String sql, @Nullable Object... arguments) {
        return run(runner -> rowsOf(runner, sql, arguments));
    }

    /** Like {@link #execute}, for a statement that may lose a race for a unique key. It then has no effect. */
    public Uni<List<Row>> executeUnlessDuplicate(String sql, @Nullable Object... arguments) {
        return run(runner -> rowsOf(runner, sql, arguments)
                .onFailure(failure -> DatabaseFailure.of(failure).sqlState().equals(UNIQUE_VIOLATION))
                .recoverWithItem(List.of()));
    }

    public <T> Uni<T> read(Function<Mutiny.StatelessSession, Uni<T>> query) {
        return run(runner -> runner.read(query));
    }

    /** Runs a query for a list or an export. These share a third of the pool, so that they cannot hold up grading. */
    public <T> Uni<T> readLowPriority(Function<Mutiny.StatelessSession, Uni<T>> query) {
        return run(runner -> {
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

    private static Uni<List<Row>> rowsOf(StatementRunner runner, String sql, @Nullable Object[] arguments) {
        return Uni.createFrom()
                .completionStage(runner.execute(sql, Tuple.wrap(arguments))
                        .<List<Row>>map(ImmutableList::copyOf)
                        .toCompletionStage());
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
    private <T> Uni<T> run(Function<StatementRunner, Uni<T>> work) {
        return Uni.createFrom().deferred(() -> {
            StatementRunner opened = runner;
            if (opened == null) {
                return await(CompletableFuture.failedFuture(whyNotOpen));
            }
            CompletableFuture<T> result = new CompletableFuture<>();
            Context isolated = VertxContext.createNewDuplicatedContext(eventLoop);
            VertxContextSafetyToggle.setContextSafe(isolated, true);
            isolated.runOnContext(unused -> start(() -> work.apply(opened), result));
            return await(result);
        });
    }

    private <T> void start(Supplier<Uni<T>> work, CompletableFuture<T> result) {
        long timer = vertx.setTimer(TIMEOUT.toMillis(), unused -> fail(result, new TimeoutException(NO_ANSWER)));
        Uni.createFrom()
                .deferred(work::get)
                .onTermination()
                .invoke(() -> vertx.cancelTimer(timer))
                .subscribe()
                .with(item -> succeed(result, item), cause -> fail(result, cause));
    }

    private <T> void succeed(CompletableFuture<T> result, T item) {
        health.answered();
        result.complete(item);
    }

    private void fail(CompletableFuture<?> result, Throwable cause) {
        if (open == null) {
            result.completeExceptionally(Throwables.getRootCause(cause));
            return;
        }
        DatabaseFailure failure = DatabaseFailure.of(cause);
        if (failure.kind() == DatabaseFailure.Kind.READ_ONLY) {
            open.replaceAll();
        }
        if (!result.isDone()) {
            health.failed(failure);
        }
        result.completeExceptionally(failure.toRefusal());
    }
}
