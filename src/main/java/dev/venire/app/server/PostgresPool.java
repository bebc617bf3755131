package dev.venire.app.server;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import dev.venire.config.server.PostgresSettings;
import dev.venire.store.database.Database;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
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

/** Fits Quarkus's data source, Hibernate and Flyway to Venire's own settings. All are inactive without them. */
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
        PostgresSettings given = requireNonNull(settings);
        // Database has the time limit. The pool's own throws on the event loop if it ends after a failed connect.
        return PgBuilder.pool()
                .using(input.vertx())
                .connectingTo(new PostgresConnectOptions(input.vertx(), given))
                .with(input.poolOptions()
                        .setMaxSize(given.connections())
                        .setConnectionTimeout(0)
                        .setMaxWaitQueueSize(MAX_WAITING))
                .build();
    }

    /** Brings the schema up to date first. Replicas that start together take turns, under Flyway's advisory lock. */
    @Singleton
    record Connector(
            Server.Launch launch,
            Vertx vertx,
            Instance<Flyway> flyway,
            Instance<Pool> pool,
            Instance<Mutiny.SessionFactory> sessions) {
        @Nullable
        Database connect() {
            PostgresSettings settings = launch.setup().configuration().postgres();
            if (settings == null) {
                return null;
            }
            try {
                flyway.get().migrate();
            } catch (FlywayException e) {
                Throwable cause = Throwables.getRootCause(e);
                throw new InvalidInputException(
                        "postgres", "cannot be used: " + Excerpt.line(String.valueOf(cause.getMessage()), 400));
            }
            return new Database(vertx, pool.get(), settings.connections(), sessions.get());
        }
    }
}
