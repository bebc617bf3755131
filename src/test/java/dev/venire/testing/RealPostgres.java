package dev.venire.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.MoreFiles;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.logging.Level;
import java.util.logging.Logger;

/** A real PostgreSQL on loopback, which can be stopped and started again with its data. */
public final class RealPostgres implements AutoCloseable {
    /** The library logs a stack trace when it closes a server that {@link #stop} has ended. */
    private static final Logger LIBRARY_LOG = Logger.getLogger(EmbeddedPostgres.class.getName());

    static {
        LIBRARY_LOG.setLevel(Level.OFF);
    }

    private final int port = RealRedis.freePort();
    private final Path data;
    private final Path log;
    private final RealPgBouncer pooler;
    private EmbeddedPostgres server;

    public RealPostgres() {
        try {
            data = Files.createTempDirectory("venire-postgres");
            log = Files.createTempFile("venire-postgres", ".log");
            start();
            checkVersion();
            String mode = System.getenv(RealPgBouncer.MODE_VARIABLE);
            pooler = mode == null ? null : new RealPgBouncer(data, port, mode);
        } catch (IOException | SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Starts it with commits as durable as in production. By default the library turns that off. */
    public void start() throws IOException {
        server = EmbeddedPostgres.builder()
                .setPort(port)
                .setDataDirectory(data)
                .setCleanDataDirectory(false)
                .setServerConfig("synchronous_commit", "on")
                .setServerConfig("fsync", "on")
                .setPGStartupWait(Duration.ofMinutes(1))
                .setErrorRedirector(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .setOutputRedirector(ProcessBuilder.Redirect.appendTo(log.toFile()))
                .start();
        if (pooler != null) {
            pooler.awaitServing();
        }
    }

    /** Stops it as a crash would, with no checkpoint, so that the next start has to recover. */
    public void stop() throws IOException {
        Path lock = data.resolve("postmaster.pid");
        if (Files.exists(lock)) {
            new ProcessBuilder("kill", "-QUIT", Files.readAllLines(lock).get(0)).start();
            await().atMost(Duration.ofMinutes(1))
                    .pollInterval(Duration.ofMillis(10))
                    .until(() -> Files.notExists(lock));
        }
        server.close();
    }

    /** The line of {@code venire.yaml} that points to this server, or to the {@link RealPgBouncer} in front of it. */
    public String configLine() {
        return "postgres: postgresql://postgres@127.0.0.1:" + (pooler == null ? port : pooler.port()) + "/postgres\n";
    }

    /** Everything that the server has logged. */
    public String log() throws IOException {
        return new String(Files.readAllBytes(log), UTF_8);
    }

    public int port() {
        return port;
    }

    /** Makes the running server accept TLS as well as plain connections. */
    public void enableTls(Certificate certificate) throws IOException, SQLException {
        Files.copy(certificate.file(), data.resolve("server.crt"));
        Files.copy(certificate.key(), data.resolve("server.key"), StandardCopyOption.COPY_ATTRIBUTES);
        execute("alter system set ssl = on");
        execute("select pg_reload_conf()");
        await().until(() -> count("pg_stat_ssl where ssl and pid = pg_backend_pid()") == 1);
    }

    /** Adds a superuser, who must give this password by SCRAM. */
    public void addUser(String name, String password) throws IOException, SQLException {
        execute("set password_encryption = 'scram-sha-256'; create user %s superuser password '%s'"
                .formatted(name, password));
        Path rules = data.resolve("pg_hba.conf");
        Files.writeString(rules, "host all " + name + " all scram-sha-256\n" + Files.readString(rules));
        stop();
        start();
    }

    public Connection connect() throws SQLException {
        return server.getPostgresDatabase().getConnection();
    }

    public ProcessHandle process() throws IOException {
        return ProcessHandle.of(Long.parseLong(
                        Files.readAllLines(data.resolve("postmaster.pid")).get(0)))
                .orElseThrow();
    }

    /** The result of {@code select count(*) from} followed by this text. */
    public long count(String from) throws SQLException {
        return selectLong("count(*) from " + from);
    }

    /** The first value of {@code select} followed by this text. */
    public long selectLong(String selected) throws SQLException {
        try (Connection connection = connect();
                ResultSet rows = connection.createStatement().executeQuery("select " + selected)) {
            assertThat(rows.next()).isTrue();
            return rows.getLong(1);
        }
    }

    public void execute(String sql) throws SQLException {
        try (Connection connection = connect()) {
            connection.createStatement().execute(sql);
        }
    }

    @Override
    public void close() throws IOException {
        if (pooler != null) {
            pooler.close();
        }
        stop();
        MoreFiles.deleteRecursively(data);
        Files.delete(log);
    }

    /** A run that asks for a version with {@code -Dpostgres.version} must not pass on another one. */
    private void checkVersion() throws SQLException {
        String asked = System.getProperty("postgres.version");
        if (asked != null) {
            assertThat(asked).startsWith(selectLong("current_setting('server_version_num')::int / 10000") + ".");
        }
    }
}
