package dev.venire.store;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.venire.config.server.PostgresSettings;
import dev.venire.store.database.Database;
import dev.venire.store.database.DatabaseFailure;
import dev.venire.store.database.PostgresPooler;
import dev.venire.store.database.StatementRunner;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import java.net.UnknownHostException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.flywaydb.core.api.FlywayException;
import org.jboss.logging.Logger;

/**
 * Opens the database for statements, once it has answered and has been migrated and checked. Under best-effort traces a
 * server can grade without it, so there an outage does not stop the start, and the opening goes on in the background.
 */
public final class DatabaseOpener implements AutoCloseable {
    /**
     * The waits under best-effort traces.
     *
     * @param forAnswer how long the start waits for the database's first answer
     * @param forMigration how long it then waits for the migration and the check
     */
    public record Waits(Duration forAnswer, Duration forMigration, Duration betweenAttempts) {
        public static final Waits DEFAULT =
                new Waits(Duration.ofSeconds(10), Duration.ofSeconds(30), Duration.ofSeconds(2));
    }

    private static final Logger LOG = Logger.getLogger(DatabaseOpener.class);

    private final PostgresSettings settings;
    private final Database database;
    private final Function<PostgresPooler, StatementRunner> prepare;
    private final Waits waits;
    private final CompletableFuture<Void> firstAnswer = new CompletableFuture<>();
    private final CompletableFuture<Void> firstAttempt = new CompletableFuture<>();
    private volatile boolean closed;

    /** The function migrates and checks the database, and may block. */
    public DatabaseOpener(
            PostgresSettings settings,
            Database database,
            Function<PostgresPooler, StatementRunner> prepare,
            Waits waits) {
        this.settings = settings;
        this.database = database;
        this.prepare = prepare;
        this.waits = waits;
    }

    /**
     * Blocks until the server may start.
     *
     * @throws InvalidInputException if it may not
     */
    public void start() {
        if (settings.bestEffortTraces()) {
            Thread opening = new Thread(this::attemptUntilOpen, "postgres-opener");
            opening.setDaemon(true);
            opening.start();
            if (awaitStep(firstAnswer, waits.forAnswer())) {
                awaitStep(firstAttempt, waits.forMigration());
            }
        } else {
            try {
                attempt();
            } catch (SQLException | FlywayException e) {
                throw unusable(e);
            }
        }
    }

    /** Starts no further attempt. */
    @Override
    public void close() {
        closed = true;
    }

    private void attempt() throws SQLException {
        PostgresPooler pooler = PostgresPooler.detect(settings);
        firstAnswer.complete(null);
        database.open(prepare.apply(pooler));
    }

    private void attemptUntilOpen() {
        String lastCause = "";
        while (!closed) {
            try {
                attempt();
                if (!firstAttempt.complete(null)) {
                    LOG.info("PostgreSQL is back, and has been migrated and checked");
                }
                return;
            } catch (SQLException | RuntimeException e) {
                DatabaseFailure failure = DatabaseFailure.of(e);
                database.refuseWith(failure);
                if (isMistake(failure) && firstAttempt.completeExceptionally(unusable(e))) {
                    firstAnswer.complete(null);
                    return;
                }
                String cause = describe(e);
                if (!cause.equals(lastCause) && !closed) {
                    logWaiting(isMistake(failure) ? Logger.Level.ERROR : Logger.Level.WARN, cause);
                }
                lastCause = cause;
                firstAttempt.complete(null);
                firstAnswer.complete(null);
            }
            Uninterruptibles.sleepUninterruptibly(waits.betweenAttempts());
        }
    }

    /** Returns whether the step ended in time. If not, a failure that comes later can no longer stop the start. */
    private boolean awaitStep(Future<Void> step, Duration limit) {
        try {
            Uninterruptibles.getUninterruptibly(step, limit);
            return true;
        } catch (TimeoutException e) {
            if (!firstAttempt.complete(null)) {
                return awaitStep(firstAttempt, Duration.ZERO);
            }
            logWaiting(Logger.Level.WARN, "it was not ready within " + limit.toSeconds() + " s");
            return false;
        } catch (ExecutionException e) {
            throw (InvalidInputException) requireNonNull(e.getCause());
        }
    }

    /** A mistake in the set-up stops a start that meets it, so that a roll-out with a wrong setting does not finish. */
    private static boolean isMistake(DatabaseFailure failure) {
        return !failure.isPassing() && failure.kind() != DatabaseFailure.Kind.READ_ONLY;
    }

    private static void logWaiting(Logger.Level level, String cause) {
        LOG.logf(level, "PostgreSQL cannot be used (%s); until it can, no trace is stored and no batch is run", cause);
    }

    private static InvalidInputException unusable(Exception failure) {
        return new InvalidInputException("postgres", "cannot be used: " + describe(failure));
    }

    private static String describe(Exception failure) {
        Throwable root = Throwables.getRootCause(failure);
        String step = failure instanceof FlywayException migration ? stepOf(migration) : "";
        boolean onlyAName = root instanceof UnknownHostException;
        return Excerpt.oneLine(step + (onlyAName ? "unknown host " : "") + root.getMessage(), 400);
    }

    /** What Flyway was doing, such as creating the schema in the search_path. It never quotes the URL. */
    private static String stepOf(FlywayException failure) {
        String step =
                String.valueOf(failure.getMessage()).strip().lines().findFirst().orElse("");
        return failure.getCause() == null || step.contains("jdbc:") ? "" : step + ": ";
    }
}
