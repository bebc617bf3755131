package dev.venire.testing;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The {@code pgbouncer} on the PATH, with its default settings, in front of a PostgreSQL on loopback. */
final class RealPgBouncer implements AutoCloseable {
    /** The variable whose value, a {@code pool_mode}, puts a PgBouncer in front of every {@link RealPostgres}. */
    static final String MODE_VARIABLE = "VENIRE_TEST_PGBOUNCER";

    private final int port = RealRedis.freePort();
    private final Process process;

    RealPgBouncer(Path folder, int postgresPort, String mode) throws IOException {
        Path users = Files.writeString(folder.resolve("pgbouncer-users.txt"), "\"postgres\" \"\"\n");
        Path settings =
                Files.writeString(folder.resolve("pgbouncer.ini"), """
                [databases]
                * = host=127.0.0.1 port=%d
                [pgbouncer]
                listen_addr = 127.0.0.1
                listen_port = %d
                unix_socket_dir =
                auth_type = trust
                auth_file = %s
                pool_mode = %s
                """.formatted(postgresPort, port, users, mode));
        // PgBouncer refuses to run as root, so root runs it in a user namespace.
        List<String> command =
                new ArrayList<>(System.getProperty("user.name").equals("root") ? List.of("unshare", "-U") : List.of());
        command.addAll(List.of("pgbouncer", "--quiet", settings.toString()));
        process = new ProcessBuilder(command).start();
        awaitServing();
    }

    /** After PostgreSQL has refused a connection, PgBouncer itself refuses them for 15 s. */
    void awaitServing() {
        String url = "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=postgres";
        await().atMost(Duration.ofMinutes(1)).ignoreExceptions().until(() -> {
            try (Connection connection = DriverManager.getConnection(url)) {
                return connection.isValid(0);
            }
        });
    }

    int port() {
        return port;
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
