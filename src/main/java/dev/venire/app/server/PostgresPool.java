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
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
import java.sql.SQLException;
import java.util.Map;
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

    private final @Nullable PostgresSettings settings;
    private final OpenConnections open = new OpenConnections();

    /** It is set before the pool makes its first connection. */
    private volatile boolean behindPooler;

    PostgresPool(Server.Launch launch) {
        this.settings = launch.setup().configuration().postgres();
    }

    static Map<String, String> properties(PostgresSettings settings) {
        return Map.of(
                "quarkus.datasource.active", "true",
                "quarkus.hibernate-orm.active", "true",
                "quarkus.flyway.active", "true",
                "quarkus.datasource.jdbc.url", settings.jdbcUrl(),
                "quarkus.datasource.reactive.url", "postgresql://" + settings.host());
    }

    @Override
    public Pool create(Input input) {
        PostgresSettings postgres = requireNonNull(settings);
        // Database enforces the timeout. The pool's own timeout throws on the event loop if it fires after a failed
        // connect.
        return PgBuilder.pool()
                .using(input.vertx())
                .connectingTo(new PostgresConnectOptions(input.vertx(), postgres, () -> behindPooler))
                .withConnectHandler(open::add)
                .with(input.poolOptions()
                        .setMaxSize(postgres.connections())
                        .setConnectionTimeout(0)
                        .setMaxWaitQueueSize(MAX_WAITING))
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
            migrate(settings);
            StartUpCheck.run(new Rehearsal(vertx, pool.get(), sessions.get()), settings.bestEffortTraces());
            StatementRunner runner = creator.behindPooler
                    ? new StatementRunner.ThroughPooler(pool.get(), sessions.get())
                    : new StatementRunner.Direct(pool.get(), sessions.get());
            Database database = new Database(vertx, runner, settings.connections(), creator.open);
            meters.gauge("venire.postgres.up", database, gauged -> gauged.isUp() ? 1 : 0);
            return new PostgresPersistence(Store.of(database), settings);
        }

        /** Replicas that start together take turns, under an advisory lock that lasts for one transaction. */
        private void migrate(PostgresSettings settings) {
            try {
                creator.behindPooler = PostgresPooler.isPresent(jdbc.get()) || settings.assumePooler();
                flyway.get().migrate();
            } catch (SQLException | FlywayException e) {
                Throwable cause = Throwables.getRootCause(e);
                throw new InvalidInputException(
                        "postgres", "cannot be used: " + Excerpt.oneLine(String.valueOf(cause.getMessage()), 400));
            }
            // In session mode, each of these idle connections would keep one of the pooler's to itself.
            jdbc.get().flush(AgroalDataSource.FlushMode.IDLE);
        }
    }
}
