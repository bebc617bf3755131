package dev.venire.app.server;

import static java.util.Objects.requireNonNull;

import dev.venire.app.engine.Persistence;
import dev.venire.app.engine.PostgresPersistence;
import dev.venire.config.server.PostgresSettings;
import dev.venire.store.DatabaseOpener;
import dev.venire.store.StartUpCheck;
import dev.venire.store.Store;
import dev.venire.store.database.Database;
import dev.venire.store.database.OpenConnections;
import dev.venire.store.database.PostgresPooler;
import dev.venire.store.database.Rehearsal;
import dev.venire.store.database.StatementRunner;
import io.agroal.api.AgroalDataSource;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.reactive.pg.client.PgPoolCreator;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgBuilder;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.PoolOptions;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.flywaydb.core.Flyway;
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

    /** Without this timeout, a migration whose server has vanished would never end, nor be tried again. */
    private static final Duration MIGRATION_READ_TIMEOUT = Duration.ofMinutes(10);

    private final @Nullable PostgresSettings settings;
    private final OpenConnections open = new OpenConnections();
    private @Nullable Input quarkusInput;
    private PostgresPooler currentPooler = PostgresPooler.NONE;
    private volatile @Nullable Pool current;

    PostgresPool(Server.Launch launch) {
        this.settings = launch.setup().configuration().postgres();
    }

    static Map<String, String> properties(PostgresSettings settings) {
        return Map.of(
                "quarkus.datasource.active", "true",
                "quarkus.hibernate-orm.active", "true",
                "quarkus.flyway.active", "true",
                // Vert.x would repeat here, once for each connection, that the database is shutting down.
                "quarkus.log.category.\"io.vertx.sqlclient.impl.SocketConnectionBase\".level", "ERROR",
                "quarkus.datasource.jdbc.url", settings.jdbcUrl(),
                "quarkus.datasource.jdbc.additional-jdbc-properties.socketTimeout",
                        Long.toString(MIGRATION_READ_TIMEOUT.toSeconds()),
                "quarkus.datasource.reactive.url", "postgresql://" + settings.host());
    }

    @Override
    public synchronized Pool create(Input input) {
        quarkusInput = input;
        current = newPool(input, currentPooler);
        return new PostgresPoolDelegate(() -> requireNonNull(current));
    }

    /** Replaces the pool with one that suits the pooler. No statement may be running. */
    private synchronized void adaptTo(PostgresPooler pooler) {
        if (pooler != currentPooler) {
            requireNonNull(current).close();
            current = newPool(requireNonNull(quarkusInput), pooler);
            currentPooler = pooler;
        }
    }

    private Pool newPool(Input input, PostgresPooler pooler) {
        PostgresSettings postgres = requireNonNull(settings);
        // Database enforces the timeout. The pool's own timeout throws on the event loop if it fires after a failed
        // connect.
        PoolOptions options = new PoolOptions(input.poolOptions())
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

    /** Decides whether the engine has a database. If so, it has it migrated and checked: see {@link DatabaseOpener}. */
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
            // Quarkus may hold locks on its beans while it starts, so the opener's thread must not create them.
            Preparation preparation = new Preparation(
                    settings, creator, jdbc.get(), flyway.get(), new Rehearsal(vertx, pool.get(), sessions.get()));
            Database database = new Database(vertx, settings.connections(), creator.open);
            DatabaseOpener opener =
                    new DatabaseOpener(settings, database, preparation::run, DatabaseOpener.Waits.DEFAULT);
            opener.start();
            meters.gauge("venire.postgres.up", database, gauged -> gauged.isUp() ? 1 : 0);
            return new PostgresPersistence(Store.of(database), settings, opener::close);
        }
    }

    /** What is done once the database has answered, and before it is used. */
    private record Preparation(
            PostgresSettings settings,
            PostgresPool creator,
            AgroalDataSource jdbc,
            Flyway flyway,
            Rehearsal rehearsal) {
        StatementRunner run(PostgresPooler pooler) {
            creator.adaptTo(pooler);
            migrate();
            StartUpCheck.run(rehearsal, settings.bestEffortTraces());
            return pooler == PostgresPooler.NONE
                    ? new StatementRunner.Direct(rehearsal.pool(), rehearsal.sessions())
                    : new StatementRunner.ThroughPooler(rehearsal.pool(), rehearsal.sessions());
        }

        /** Replicas that start together take turns, under an advisory lock that lasts for one transaction. */
        private void migrate() {
            try {
                flyway.migrate();
            } finally {
                // In session mode, each of these idle connections would keep one of the pooler's to itself.
                jdbc.flush(AgroalDataSource.FlushMode.IDLE);
            }
        }
    }
}
