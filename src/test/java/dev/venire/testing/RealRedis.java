package dev.venire.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.awaitility.Awaitility;
import redis.embedded.core.ExecutableProvider;

/** A real Redis on loopback, which can be killed and started again, empty, on the same port. */
public final class RealRedis implements AutoCloseable {
    private static final int MAX_PORT = 32_000;
    private static final int CLUSTER_BUS_OFFSET = 10_000;

    private final int port;
    private final List<String> arguments;
    private Process process;

    public RealRedis() {
        this(freePort(), List.of());
    }

    private RealRedis(int port, List<String> arguments) {
        this.port = port;
        this.arguments = arguments;
        start();
    }

    /** A cluster node that has no slots and knows no other node yet. It keeps its state in the folder. */
    public static RealRedis clusterNode(Path folder) {
        int port = freePort();
        // The node also listens on a second, higher port, which must be free and below the ephemeral range too.
        if (port + CLUSTER_BUS_OFFSET >= MAX_PORT || !isFree(port + CLUSTER_BUS_OFFSET)) {
            return clusterNode(folder);
        }
        String state = folder.resolve("nodes-" + port + ".conf").toString();
        return new RealRedis(port, List.of("--cluster-enabled", "yes", "--cluster-config-file", state));
    }

    /** A sentinel that watches nothing yet. It keeps its state in the folder. */
    public static RealRedis sentinel(Path folder) throws IOException {
        return new RealRedis(
                freePort(),
                List.of(Files.createTempFile(folder, "sentinel", ".conf").toString(), "--sentinel"));
    }

    /** A free port below the ephemeral range, so that no client socket takes it while its server is stopped. */
    public static int freePort() {
        int port = ThreadLocalRandom.current().nextInt(20_000, MAX_PORT);
        return isFree(port) ? port : freePort();
    }

    private static boolean isFree(int port) {
        try (ServerSocket probe = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return probe.isBound();
        } catch (BindException taken) {
            return false;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void start() {
        try {
            String executable =
                    ExecutableProvider.newJarResourceProvider().get().getPath();
            List<String> command = new ArrayList<>(List.of(executable));
            command.addAll(arguments);
            command.addAll(List.of("--port", "" + port, "--bind", "127.0.0.1"));
            if (!arguments.contains("--sentinel")) {
                command.addAll(List.of("--save", ""));
            }
            process = new ProcessBuilder(command)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Awaitility.await()
                .pollInterval(Duration.ofMillis(10))
                .ignoreExceptions()
                .until(() -> command("PING").contains("PONG"));
    }

    /** The line of {@code venire.yaml} that points to this server. */
    public String configLine() {
        return "redis: redis://127.0.0.1:" + port + "\n";
    }

    public int port() {
        return port;
    }

    public Process process() {
        return process;
    }

    /** Sends an inline command, and returns the raw reply. */
    public String command(String command) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            socket.getOutputStream().write((command + "\r\nQUIT\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    public int timesCalled(String command) throws IOException {
        Matcher calls = Pattern.compile("cmdstat_" + command + ":calls=(\\d+)").matcher(command("INFO commandstats"));
        return calls.find() ? Integer.parseInt(calls.group(1)) : 0;
    }

    /** Kills the process, as a crash would. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
