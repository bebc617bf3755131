package dev.venire.app.server;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import dev.venire.app.engine.Persistence;
import dev.venire.app.engine.PostgresPersistence;
import dev.venire.config.server.PostgresSettings;
import dev.venire.store.StartUpCheck;
import dev.venire.store.Store;
import dev.venire.store.database.Database;
import dev.venire.store.database.OpenConnections;
import dev.venire.store.database.Rehearsal;
import dev.venire.store.database.StatementRunner;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import io.agroal.api.AgroalDataSource;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.reactive.pg.client.PgPoolCreator;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgBuilder;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.PoolOptions;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;
import org.hibernate.reactive.mutiny.Mutiny;
import org.jspecify.annotations.Nullable;

/**
 * Configures Quarkus's data source, Hibernate and Flyway from Venire's settings. All three are inactive without a
 * database.
 */
@Singleton
final class PostgresPool implements PgPoolCreator {
    private static final int MAX_WAITING = 10_000;

    /**
     * How long a connection is kept behind a pooler in session mode. The replicas may want more sessions than it has,
     * and then they must take turns well within the statement timeout.
     */
    private static final int SESSION_LIFETIME_MILLIS = 2_000;

    private final @Nullable PostgresSettings settings;
    private final OpenConnections open = new OpenConnections();
    private PostgresPooler pooler = PostgresPooler.NONE;

    /** It is kept for {@link Connector} to report in one line. Quarkus would print a stack trace if it were thrown. */
    private @Nullable SQLException detectionFailure;

    PostgresPool(Server.Launch launch) {
        this.settings = launch.setup().configuration().postgres();
        try {
            if (settings != null) {
                pooler = PostgresPooler.detect(settings);
            }
        } catch (SQLException e) {
            detectionFailure = e;
        }
    }

    static Map<String, String> properties(PostgresSettings settings) {
        return Map.of(
                "quarkus.datasource.active", "true",
                "quarkus.hibernate-orm.active", "true",
                "quarkus.flyway.active", "true",
                // Vert.x would repeat here, once for each connection, that the database is shutting down.
                "quarkus.log.category.\"io.vertx.sqlclient.impl.SocketConnectionBase\".level", "ERROR",
                "quarkus.datasource.jdbc.url", settings.jdbcUrl(),
                "quarkus.datasource.reactive.url", "postgresql://" + settings.host());
    }

    @Override
    public Pool create(Input input) {
        PostgresSettings postgres = requireNonNull(settings);
        // Database enforces the timeout. The pool's own timeout throws on the event loop if it fires after a failed
        // connect.
        PoolOptions options = input.poolOptions()
                .setMaxSize(postgres.connections())
                .setConnectionTimeout(0)
                .setMaxWaitQueueSize(MAX_WAITING);
        if (pooler == PostgresPooler.SESSION) {
            options.setMaxLifetime(SESSION_LIFETIME_MILLIS)
                    .setMaxLifetimeUnit(TimeUnit.MILLISECONDS)
                    .setPoolCleanerPeriod(SESSION_LIFETIME_MILLIS / 10);
        }
        return PgBuilder.pool()
                .using(input.vertx())
                .connectingTo(new PostgresConnectOptions(input.vertx(), postgres, pooler))
                .withConnectHandler(open::add)
                .with(options)
                .build();
    }

    /** Decides whether the engine has a database. If so, it migrates it and checks that it can store a grade. */
    @Singleton
    record Connector(
            Server.Launch launch,
            Vertx vertx,
            PostgresPool creator,
            Instance<AgroalDataSource> jdbc,
            Instance<Flyway> flyway,
            Instance<Pool> pool,
            Instance<Mutiny.SessionFactory> sessions) {
        Persistence connect(MeterRegistry meters) {
            PostgresSettings settings = launch.setup().configuration().postgres();
            if (settings == null) {
                return Persistence.NONE;
            }
            if (creator.detectionFailure != null) {
                throw unusable(creator.detectionFailure, "");
            }
            migrate();
            StartUpCheck.run(new Rehearsal(vertx, pool.get(), sessions.get()), settings.bestEffortTraces());
            StatementRunner runner = creator.pooler != PostgresPooler.NONE
                    ? new StatementRunner.ThroughPooler(pool.get(), sessions.get())
                    : new StatementRunner.Direct(pool.get(), sessions.get());
            Database database = new Database(vertx, runner, settings.connections(), creator.open);
            meters.gauge("venire.postgres.up", database, gauged -> gauged.isUp() ? 1 : 0);
            return new PostgresPersistence(Store.of(database), settings);
        }

        /** Replicas that start together take turns, under an advisory lock that lasts for one transaction. */
        private void migrate() {
            try {
                flyway.get().migrate();
            } catch (FlywayException e) {
                throw unusable(e, stepOf(e));
            }
            // In session mode, each of these idle connections would keep one of the pooler's to itself.
            jdbc.get().flush(AgroalDataSource.FlushMode.IDLE);
        }

        /** What Flyway was doing, such as creating the schema in the search_path. It never quotes the URL. */
        private static String stepOf(FlywayException failure) {
            String step = String.valueOf(failure.getMessage())
                    .strip()
                    .lines()
                    .findFirst()
                    .orElse("");
            return failure.getCause() == null || step.contains("jdbc:") ? "" : step + ": ";
        }

        private static InvalidInputException unusable(Exception failure, String step) {
            String cause = String.valueOf(Throwables.getRootCause(failure).getMessage());
            return new InvalidInputException("postgres", "cannot be used: " + Excerpt.oneLine(step + cause, 400));
        }
    }
}
