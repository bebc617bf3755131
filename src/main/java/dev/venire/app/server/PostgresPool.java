package dev.venire.app.server;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import dev.venire.app.engine.Persistence;
import dev.venire.app.engine.PostgresPersistence;
import dev.venire.config.server.PostgresSettings;
import dev.venire.store.Store;
import dev.venire.store.database.Database;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.reactive.pg.client.PgPoolCreator;
import io.vertx.core.Vertx;
import io.vertx.pgclient.PgBuilder;
import io.vertx.sqlclient.Pool;
import jakarta.enterprise.inject.Instance;
import jakarta.inject.Singleton;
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
                .connectingTo(new PostgresConnectOptions(input.vertx(), postgres))
                .with(input.poolOptions()
                        .setMaxSize(postgres.connections())
                        .setConnectionTimeout(0)
                        .setMaxWaitQueueSize(MAX_WAITING))
                .build();
    }

    /**
     * Decides whether the engine has a database, and migrates it first. Replicas that start together take turns, under
     * Flyway's advisory lock.
     */
    @Singleton
    record Connector(
            Server.Launch launch,
            Vertx vertx,
            Instance<Flyway> flyway,
            Instance<Pool> pool,
            Instance<Mutiny.SessionFactory> sessions) {
        Persistence connect(MeterRegistry meters) {
            PostgresSettings settings = launch.setup().configuration().postgres();
            if (settings == null) {
                return Persistence.NONE;
            }
            try {
                flyway.get().migrate();
            } catch (FlywayException e) {
                Throwable cause = Throwables.getRootCause(e);
                throw new InvalidInputException(
                        "postgres", "cannot be used: " + Excerpt.oneLine(String.valueOf(cause.getMessage()), 400));
            }
            Database database = new Database(vertx, pool.get(), settings.connections(), sessions.get());
            meters.gauge("venire.postgres.up", database, gauged -> gauged.isUp() ? 1 : 0);
            return new PostgresPersistence(Store.of(database), settings);
        }
    }
}
