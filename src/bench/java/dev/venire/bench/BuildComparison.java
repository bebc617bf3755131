package dev.venire.bench;

import static dev.venire.bench.Throughput.VOTES_PER_GRADE;
import static dev.venire.bench.Throughput.WARM_UP;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.math.Quantiles;
import dev.venire.testing.RealPostgres;
import dev.venire.testing.RealRedis;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Compares this build's judge calls per CPU-second with those of the checkout in {@code -Dbaseline}, under the load of
 * {@link Throughput}. The builds take turns in short rounds, and which goes first alternates too, so that neither gains
 * from a change in the machine's speed.
 */
final class BuildComparison {
    private static final int ROUNDS = Integer.getInteger("rounds", 10);
    private static final Duration ROUND = Duration.ofSeconds(Long.getLong("round", 2));
    /** If this is set, only that protocol is measured, and without the stores. */
    private static final String ONLY_PROTOCOL = System.getProperty("protocol");

    private static final int REQUESTS_PER_STREAM = 50;

    /** The warm-up also goes in turns, so that the JIT compiler sees every protocol early and no build idles long. */
    private static final int WARM_UP_TURNS = 4;

    private enum Protocol {
        GRPC("gRPC", LoadClient.SATURATING_CLIENTS, 1),
        GRPC_STREAM("gRPC streams", 2, REQUESTS_PER_STREAM),
        REST("REST", LoadClient.SATURATING_CLIENTS, 1);

        private final String label;
        private final int clients;
        private final int gradesPerCall;

        Protocol(String label, int clients, int gradesPerCall) {
            this.label = label;
            this.clients = clients;
            this.gradesPerCall = gradesPerCall;
        }

        Future<Void> call(LoadClient load) {
            long first = Workloads.fresh(gradesPerCall);
            return switch (this) {
                case GRPC -> load.gradeOverGrpc(first);
                case GRPC_STREAM -> load.streamOverGrpc(first, gradesPerCall);
                case REST -> load.grade(first);
            };
        }
    }

    /** One build's running server, and the number of grades that it has given. */
    private final class RunningBuild implements AutoCloseable {
        private final PinnedServer server;
        private long grades;

        RunningBuild(Path checkout, String settings) throws IOException {
            String configuration = Workloads.configuration(provider.port, "") + settings;
            server = PinnedServer.venire(vertx, Build.ofCheckout(checkout), configuration, PinnedServer.DEFAULT_HEAP);
        }

        /** Saturates the server for a time, and returns its judge calls per CPU-second. */
        double measure(Protocol protocol, Duration time) {
            long callsBefore = provider.calls.get();
            double cpuBefore = server.cpuSeconds();
            long newGrades = protocol.gradesPerCall
                    * LoadClient.await(LoadClient.closedLoop(protocol.clients, time, () -> protocol.call(server.load)));
            double cpuSeconds = server.cpuSeconds() - cpuBefore;
            long calls = provider.calls.get() - callsBefore;
            assertThat(calls).as("every vote is a cache miss").isEqualTo(newGrades * VOTES_PER_GRADE);
            grades += newGrades;
            return (double) calls / cpuSeconds;
        }

        @Override
        public void close() {
            server.close();
        }
    }

    private final Vertx vertx;
    private final BenchProvider provider;

    BuildComparison(Vertx vertx) {
        this.vertx = vertx;
        this.provider = new BenchProvider(vertx);
    }

    void run() throws Exception {
        Path checkout = Path.of(System.getProperty("baseline", ""));
        assertThat(System.getProperty("baseline"))
                .as("the other checkout, in BENCH_OPTS=-Dbaseline=PATH")
                .isNotBlank();
        assertThat(checkout.resolve("venire")).as("the baseline's launcher").isExecutable();
        System.out.printf(
                "Judge calls per CPU-second: median of %d rounds of %d s (range), against %s%n",
                ROUNDS, ROUND.toSeconds(), checkout);
        printRow("", "Baseline", "This build", "Ratio of medians (median of the rounds' ratios)");
        try (RunningBuild baseline = new RunningBuild(checkout, "");
                RunningBuild current = new RunningBuild(Path.of("."), "")) {
            if (ONLY_PROTOCOL != null) {
                compare(baseline, current, List.of(Protocol.valueOf(ONLY_PROTOCOL)), WARM_UP, "");
                return;
            }
            compare(baseline, current, List.of(Protocol.values()), WARM_UP, "");
        }
        // Each build has stores of its own, since their schemas may differ.
        try (RealRedis baselineRedis = new RealRedis();
                RealRedis currentRedis = new RealRedis();
                RealPostgres baselinePostgres = new RealPostgres();
                RealPostgres currentPostgres = new RealPostgres();
                RunningBuild baseline =
                        new RunningBuild(checkout, baselineRedis.configLine() + baselinePostgres.configLine());
                RunningBuild current =
                        new RunningBuild(Path.of("."), currentRedis.configLine() + currentPostgres.configLine())) {
            // The stores' clients are more code to compile, so this warm-up is half as long again.
            compare(
                    baseline,
                    current,
                    List.of(Protocol.GRPC),
                    WARM_UP.plus(WARM_UP.dividedBy(2)),
                    " with Redis and PostgreSQL");
            assertThat(baselinePostgres.count("grade"))
                    .as("the baseline stores every grade")
                    .isEqualTo(baseline.grades);
            assertThat(currentPostgres.count("grade"))
                    .as("this build stores every grade")
                    .isEqualTo(current.grades);
        }
    }

    private static void compare(
            RunningBuild baseline, RunningBuild current, List<Protocol> protocols, Duration warmUp, String suffix) {
        Duration warmUpTurn = warmUp.dividedBy((long) WARM_UP_TURNS * protocols.size());
        for (int turn = 0; turn < WARM_UP_TURNS; turn++) {
            for (Protocol protocol : protocols) {
                baseline.measure(protocol, warmUpTurn);
                current.measure(protocol, warmUpTurn);
            }
        }
        for (Protocol protocol : protocols) {
            double[] baselineRates = new double[ROUNDS];
            double[] currentRates = new double[ROUNDS];
            for (int round = 0; round < ROUNDS; round++) {
                if (round % 2 == 0) {
                    baselineRates[round] = baseline.measure(protocol, ROUND);
                    currentRates[round] = current.measure(protocol, ROUND);
                } else {
                    currentRates[round] = current.measure(protocol, ROUND);
                    baselineRates[round] = baseline.measure(protocol, ROUND);
                }
            }
            double[] ratios = IntStream.range(0, ROUNDS)
                    .mapToDouble(round -> currentRates[round] / baselineRates[round])
                    .toArray();
            printRow(
                    protocol.label + suffix,
                    summary(baselineRates),
                    summary(currentRates),
                    "%.3f (%.3f)".formatted(median(currentRates) / median(baselineRates), median(ratios)));
        }
    }

    private static String summary(double[] rates) {
        var range = DoubleStream.of(rates).summaryStatistics();
        return "%,.0f (%,.0f to %,.0f)".formatted(median(rates), range.getMin(), range.getMax());
    }

    private static double median(double[] values) {
        return Quantiles.median().compute(values);
    }

    private static void printRow(String load, String baseline, String current, String ratio) {
        System.out.printf("  %-31s %-26s %-26s %s%n", load, baseline, current, ratio);
    }
}
