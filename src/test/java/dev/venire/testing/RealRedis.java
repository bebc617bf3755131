package dev.venire.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.awaitility.Awaitility;
import redis.embedded.core.ExecutableProvider;

/** A real Redis on loopback, which can be killed and started again, empty, on the same port. */
public final class RealRedis implements AutoCloseable {
    private final int port = freePort();
    private Process process;

    public RealRedis() {
        start();
    }

    /** A free port below the ephemeral range, so that no client socket takes it while its server is stopped. */
    public static int freePort() {
        try (ServerSocket probe = new ServerSocket(
                ThreadLocalRandom.current().nextInt(20_000, 32_000), 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        } catch (BindException taken) {
            return freePort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void start() {
        try {
            String executable =
                    ExecutableProvider.newJarResourceProvider().get().getPath();
            process = new ProcessBuilder(executable, "--port", "" + port, "--bind", "127.0.0.1", "--save", "")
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
