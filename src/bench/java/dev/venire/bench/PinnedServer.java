package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.VenireProcess;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** A server process that is pinned to the first core. The benchmark and its provider run on the second. */
final class PinnedServer implements AutoCloseable {

    static final String DEFAULT_HEAP = "-Xmx1g";

    final Process process;
    final LoadClient load;
    final Path log = Files.createTempFile(Path.of("target"), "bench", ".log");

    private PinnedServer(Vertx vertx, ProcessBuilder builder) throws IOException {
        process = builder.redirectError(log.toFile()).start();
        String announcement = process.inputReader().readLine();
        assertThat(announcement).as(Files.readString(log)).isNotNull();
        load = new LoadClient(vertx, Integer.parseInt(announcement.substring(announcement.lastIndexOf(':') + 1)));
    }

    /** Prepares a command to run on the first core. */
    static ProcessBuilder command(List<String> command) {
        return new ProcessBuilder(
                Stream.concat(Stream.of("taskset", "-c", "0"), command.stream()).toList());
    }

    static PinnedServer venire(Vertx vertx, String configuration) throws IOException {
        return venire(vertx, Build.JVM, configuration, DEFAULT_HEAP);
    }

    static PinnedServer venire(Vertx vertx, Build build, String configuration, String options) throws IOException {
        Path file = Files.writeString(Files.createTempFile(Path.of("target"), "bench", ".yaml"), configuration);
        return new PinnedServer(vertx, build.command(options, "serve", "--port", "0", "--config", file.toString()));
    }

    static PinnedServer bare(Vertx vertx, BenchProvider provider) throws Exception {
        String java = ProcessHandle.current().info().command().orElseThrow();
        return new PinnedServer(
                vertx,
                command(List.of(
                        java,
                        DEFAULT_HEAP,
                        "-cp",
                        System.getProperty("java.class.path"),
                        BareFanOut.class.getName(),
                        "" + provider.port,
                        sampleCall())));
    }

    /** The user and system time of a process and its live children, including garbage collection and compilation. */
    static double cpuSeconds(ProcessHandle process) {
        return Stream.concat(Stream.of(process), process.descendants())
                        .mapToLong(each -> each.info()
                                .totalCpuDuration()
                                .orElse(Duration.ZERO)
                                .toMillis())
                        .sum()
                / 1000.0;
    }

    double cpuSeconds() {
        return cpuSeconds(process.toHandle());
    }

    /** A size from Linux's account of the process, such as {@code VmRSS}, in millions of bytes. */
    long megabytes(String field) throws IOException {
        String status = Files.readString(Path.of("/proc", "" + process.pid(), "status"));
        return Long.parseLong(status.replaceFirst("(?s).*\n" + field + ":\\s*(\\d+) kB.*", "$1")) * 1024 / 1_000_000;
    }

    /** Keeps the server busy over REST with requests that miss the cache, and returns the number of grades. */
    long saturate(Duration time) {
        return LoadClient.await(
                LoadClient.closedLoop(LoadClient.SATURATING_CLIENTS, time, () -> load.grade(Workloads.fresh(1))));
    }

    @Override
    public void close() {
        load.close();
        process.destroy();
        process.onExit().join();
    }

    /** Records the body of one judge call that Venire makes, for the bare fan-out to imitate. */
    private static String sampleCall() throws Exception {
        try (FakeProvider recorder = new FakeProvider();
                VenireProcess server = VenireProcess.serve(
                        Files.createTempDirectory(Path.of("target").toAbsolutePath(), "bench"),
                        Fixtures.juries(recorder, ""))) {
            server.post("/v1/grade", Workloads.request(0).encode());
            return recorder.received().get(0).rawBody();
        }
    }
}
