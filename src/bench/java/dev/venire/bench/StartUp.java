package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.math.Quantiles;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RealPostgres;
import dev.venire.testing.RealRedis;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * Measures the time from launch to the first grade on one core: the jar with and without its class data archive, and
 * the native binary.
 */
final class StartUp {
    private static final int RUNS = 5;

    @FunctionalInterface
    private interface Launch {
        /** Starts a process and waits for its first grade. Closing the result cleans up, and is not timed. */
        AutoCloseable untilFirstGrade(Build build, String options) throws Exception;
    }

    private StartUp() {}

    static void run(Vertx vertx) throws Exception {
        String configuration = Workloads.configuration(new BenchProvider(vertx).port, "");
        System.out.println("Seconds to the first grade: the median of " + RUNS + " runs");
        compare("venire grade", (build, options) -> command(build, configuration, options));
        compare("venire serve", (build, options) -> serve(vertx, build, configuration, options));
        try (RealRedis redis = new RealRedis();
                RealPostgres postgres = new RealPostgres()) {
            compare(
                    "with Redis and PostgreSQL",
                    (build, options) ->
                            serve(vertx, build, configuration + redis.configLine() + postgres.configLine(), options));
        }
    }

    private static void compare(String name, Launch launch) throws Exception {
        String jdkArchive = "-XX:SharedArchiveFile=" + System.getProperty("java.home") + "/lib/server/classes.jsa";
        System.out.printf("  %-26s JVM with only the JDK's archive %.2f", name, seconds(launch, Build.JVM, jdkArchive));
        for (Build build : Build.available()) {
            System.out.printf(", %s %.2f", build, seconds(launch, build, ""));
        }
        System.out.println();
    }

    private static double seconds(Launch launch, Build build, String options) throws Exception {
        double[] runs = new double[RUNS];
        for (int i = 0; i < RUNS; i++) {
            long start = System.nanoTime();
            try (AutoCloseable unused = launch.untilFirstGrade(build, options)) {
                runs[i] = (System.nanoTime() - start) / 1e9;
            }
        }
        return Quantiles.median().compute(runs);
    }

    private static AutoCloseable serve(Vertx vertx, Build build, String configuration, String options)
            throws IOException {
        PinnedServer server = PinnedServer.venire(vertx, build, configuration, options);
        LoadClient.await(server.load.grade(Workloads.fresh(1)).onFailure(wrong -> server.process.destroy()));
        return server;
    }

    private static AutoCloseable command(Build build, String configuration, String options) throws Exception {
        Path folder = Files.createTempDirectory(Path.of("target"), "bench");
        ProcessBuilder command = build.command(
                options,
                "grade",
                "" + Fixtures.write(folder.resolve("requests.jsonl"), Workloads.lines(7, 1)),
                "--config",
                "" + Fixtures.write(folder.resolve("venire.yaml"), configuration),
                "--out",
                folder + "/out");
        assertThat(command.redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .start()
                        .waitFor())
                .isZero();
        return () ->
                Workloads.check(7, 1, Stream.of(new JsonObject(Files.readString(folder.resolve("out/grades.jsonl")))));
    }
}
