package dev.venire.store;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Suppliers;
import dev.venire.app.engine.Engine;
import dev.venire.app.engine.PostgresPersistence;
import dev.venire.app.engine.Setup;
import dev.venire.config.Configuration;
import dev.venire.grading.batch.BatchUpload;
import dev.venire.store.database.Database;
import dev.venire.store.database.OpenConnections;
import dev.venire.store.database.StatementRunner;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.Row;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RealPostgres;
import dev.venire.v1.Batch;
import dev.venire.v1.CreateBatchRequest;
import dev.venire.v1.GradeRequest;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.opentelemetry.api.trace.TracerProvider;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.pgclient.PgBuilder;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.sqlclient.Pool;
import io.vertx.sqlclient.PoolOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hibernate.boot.MetadataSources;
import org.hibernate.boot.model.naming.PhysicalNamingStrategySnakeCaseImpl;
import org.hibernate.dialect.PostgreSQLDialect;
import org.hibernate.engine.jdbc.spi.SqlExceptionHelper;
import org.hibernate.engine.jdbc.spi.SqlStatementLogger;
import org.hibernate.reactive.mutiny.Mutiny;
import org.hibernate.reactive.pool.ReactiveConnectionPool;
import org.hibernate.reactive.pool.impl.ExternalSqlClientPool;
import org.hibernate.reactive.provider.ReactiveServiceRegistryBuilder;
import org.hibernate.reactive.vertx.VertxInstance;
import org.hibernate.reactive.vertx.impl.ProvidedVertxInstance;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/**
 * Runs replicas in the test's own process, against a real PostgreSQL. That starts once in each JVM, and each test gets
 * an empty schema, and a user {@code venire} who does not own it.
 */
public abstract class StoreTestBase extends EngineTestBase {
    protected static final RealPostgres POSTGRES = new RealPostgres();
    protected static final Caller CALLER = Caller.ANONYMOUS;
    protected static final int CONNECTIONS = 4;

    /** The pool of every replica. It logs in as the superuser, and so outlives the user of each test. */
    protected static final Pool POOL = newPool("postgres", new OpenConnections());

    protected static final Supplier<Mutiny.SessionFactory> SESSIONS = Suppliers.memoize(StoreTestBase::startHibernate);

    /** Hibernate would log each failure that a test provokes. */
    private static final Logger HIBERNATE_LOG = Logger.getLogger("org.hibernate");

    static {
        HIBERNATE_LOG.setLevel(Level.OFF);
        Runtime.getRuntime().addShutdownHook(new Thread(new FutureTask<>(() -> {
            POSTGRES.close();
            return POSTGRES;
        })));
    }

    private final List<Engine> replicas = new ArrayList<>();

    @BeforeEach
    void createSchemaAndUser() throws IOException, SQLException {
        StringBuilder script =
                new StringBuilder("drop schema public cascade; create schema public; drop role if exists venire;");
        try (Stream<Path> migrations = Files.list(Path.of("src/main/resources/db/migration"))) {
            for (Path migration : migrations.sorted().toList()) {
                script.append(Files.readString(migration));
            }
        }
        POSTGRES.execute(script + """
                create user venire;
                grant usage on schema public to venire;
                grant select, insert, update, delete on all tables in schema public to venire;
                grant usage on all sequences in schema public to venire""");
    }

    /** It also waits for their last statements, which could otherwise deadlock with the next test's set-up. */
    @AfterEach
    protected void stopReplicas() {
        List.copyOf(replicas).forEach(this::stop);
        eventually(() -> assertThat(
                        POSTGRES.count("pg_stat_activity where application_name = 'replica' and state <> 'idle'"))
                .isZero());
    }

    protected static Pool newPool(String user, OpenConnections open) {
        return PgBuilder.pool()
                .using(FakeProvider.VERTX)
                .connectingTo(new PgConnectOptions()
                        .setHost("127.0.0.1")
                        .setPort(POSTGRES.port())
                        .setDatabase("postgres")
                        .setUser(user)
                        .addProperty("application_name", "replica"))
                .with(new PoolOptions().setMaxSize(CONNECTIONS))
                .withConnectHandler(open::add)
                .build();
    }

    protected static Database newDatabase() {
        return newDatabase(new StatementRunner.Direct(POOL, SESSIONS.get()), new OpenConnections());
    }

    protected static Database newDatabase(StatementRunner runner, OpenConnections open) {
        Database database = new Database(FakeProvider.VERTX, CONNECTIONS, open);
        database.open(runner);
        return database;
    }

    /** Starts a replica with the juries of {@link Fixtures#juries}, and these further lines of configuration. */
    protected Engine startReplica(String yaml) {
        Configuration configuration = configuration(
                Fixtures.juries(provider, "max-attempts: 2, max-concurrency: 16") + POSTGRES.configLine() + yaml);
        Engine replica = new Engine(
                FakeProvider.VERTX,
                Setup.of(configuration, Map.of()),
                new PostgresPersistence(Store.of(newDatabase()), configuration.postgres(), () -> {}),
                new SimpleMeterRegistry(),
                TracerProvider.noop().get("test"));
        replicas.add(replica);
        return replica;
    }

    /** Does what SIGTERM does to a replica whose {@code drain-timeout} runs out. */
    protected void stop(Engine replica) {
        replicas.remove(replica);
        replica.backgroundWork().drain();
        replica.backgroundWork().stop();
        eventually(() -> assertThat(replica.backgroundWork().isDrained()).isTrue());
        replica.close();
    }

    /** Requests whose submissions are {@code item 0} and so on. */
    protected static List<GradeRequest> items(int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> Fixtures.request("one", "item " + i))
                .toList();
    }

    protected static Batch upload(Engine replica, List<GradeRequest> requests) {
        BatchUpload.Part part =
                new BatchUpload.Part(0, () -> requests.stream().map(Row::of).toList());
        return await(replica.newBatchUpload(CALLER, replica.admission().newAccount())
                .receive(Multi.createFrom().item(part), CreateBatchRequest::getDefaultInstance));
    }

    /** Makes every write of the store fail with this SQLSTATE, or none if it is empty. */
    protected static void failWritesWith(String sqlState) throws SQLException {
        POSTGRES.execute("""
                create or replace function fault() returns trigger language plpgsql as $$
                begin
                  if '%1$s' <> '' then raise 'a fault' using errcode = '%1$s'; end if;
                  return null;
                end $$""".formatted(sqlState));
        if (POSTGRES.count("pg_trigger where tgname = 'fault'") == 0) {
            for (String table : List.of("grade", "batch_item", "replica")) {
                POSTGRES.execute(
                        "create trigger fault before insert or update on " + table + " execute function fault()");
            }
        }
    }

    protected static <T> T await(Uni<T> result) {
        return result.await().atMost(TIMEOUT);
    }

    /** With the settings that Quarkus would give it, and with each query's own text as a comment in its SQL. */
    private static Mutiny.SessionFactory startHibernate() {
        MetadataSources sources = new MetadataSources(new ReactiveServiceRegistryBuilder()
                .applySetting("hibernate.dialect", PostgreSQLDialect.class)
                .applySetting("hibernate.boot.allow_jdbc_metadata_access", false)
                .applySetting("hibernate.physical_naming_strategy", PhysicalNamingStrategySnakeCaseImpl.class)
                .applySetting("hibernate.use_sql_comments", true)
                .addService(VertxInstance.class, new ProvidedVertxInstance(FakeProvider.VERTX))
                .addService(
                        ReactiveConnectionPool.class,
                        new ExternalSqlClientPool(POOL, new SqlStatementLogger(), new SqlExceptionHelper(false)))
                .build());
        Stream.of("grades.GradeRow", "batches.BatchRow", "contracts.ContractRow", "contracts.ContractNameRow")
                .forEach(entity -> sources.addAnnotatedClassName("dev.venire.store." + entity));
        return sources.buildMetadata().buildSessionFactory().unwrap(Mutiny.SessionFactory.class);
    }
}
