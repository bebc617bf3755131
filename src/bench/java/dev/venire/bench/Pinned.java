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

/** A server process that has the first core to itself. The benchmark runs on the second. */
final class Pinned implements AutoCloseable {
    final Process process;
    final Load load;
    final Path log = Files.createTempFile(Path.of("target"), "bench", ".log");

    private Pinned(Vertx vertx, List<String> command, String javaOptions) throws IOException {
        ProcessBuilder builder = command(command);
        builder.environment().merge("JAVA_OPTS", javaOptions, (given, own) -> own + " " + given);
        process = builder.redirectError(log.toFile()).start();
        String announcement = process.inputReader().readLine();
        assertThat(announcement).as(Files.readString(log)).isNotNull();
        load = new Load(vertx, Integer.parseInt(announcement.substring(announcement.lastIndexOf(':') + 1)));
    }

    static ProcessBuilder command(List<String> command) {
        return new ProcessBuilder(
                Stream.concat(Stream.of("taskset", "-c", "0"), command.stream()).toList());
    }

    static Pinned venire(Vertx vertx, String configuration) throws IOException {
        return venire(vertx, configuration, "-Xmx1g");
    }

    static Pinned venire(Vertx vertx, String configuration, String javaOptions) throws IOException {
        Path file = Files.writeString(Files.createTempFile(Path.of("target"), "bench", ".yaml"), configuration);
        return new Pinned(vertx, List.of("./venire", "serve", "--port", "0", "--config", file.toString()), javaOptions);
    }

    static Pinned bare(Vertx vertx, BenchProvider provider) throws Exception {
        String java = ProcessHandle.current().info().command().orElseThrow();
        return new Pinned(
                vertx,
                List.of(
                        java,
                        "-Xmx1g",
                        "-cp",
                        System.getProperty("java.class.path"),
                        BareFanOut.class.getName(),
                        "" + provider.port,
                        sampleCall()),
                "");
    }

    /** User and system time of all threads, the collector's and the compiler's included, and of live children. */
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

    /** Sixteen clients send requests that were never sent before. It gives the number of grades. */
    long saturate(Duration time) {
        return Load.await(Load.closedLoop(16, time, () -> load.grade(Workloads.fresh(1))));
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }

    private static String sampleCall() throws Exception {
        try (FakeProvider recorder = new FakeProvider();
                VenireProcess server = VenireProcess.serve(
                        Files.createTempDirectory(Path.of("target").toAbsolutePath(), "bench"),
                        Fixtures.juries(recorder, ""))) {
            server.post("/v1/grade", Workloads.request(0).encode());
            return recorder.received().get(0).raw();
        }
    }
}
