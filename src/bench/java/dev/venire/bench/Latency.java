package dev.venire.bench;

import com.google.common.base.Splitter;
import com.google.common.math.Quantiles;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The time that a grade takes in an open loop, at half the rate that saturates Venire. The provider answers at once. */
final class Latency {
    private static final Duration ROUND = Duration.ofSeconds(8);
    private static final int ROUNDS = 24;

    /** A virtual machine that loses a hundredth of its time cannot measure a 99th percentile. */
    private static final long QUIET_MILLIS = ROUND.toMillis() / 100;

    private record Round(List<Double> latencies, long stolenMillis) {
        @Override
        public String toString() {
            return "%.1f (%d)".formatted(Quantiles.percentiles().index(99).compute(latencies), stolenMillis);
        }
    }

    private Latency() {}

    static void run(Vertx vertx) throws Exception {
        BenchProvider provider = new BenchProvider(vertx);
        try (Pinned bare = Pinned.bare(vertx, provider);
                Pinned venire = Pinned.venire(vertx, Workloads.configuration(provider.port, ""))) {
            List.of(bare, venire).forEach(server -> server.saturate(Throughput.WARM_UP));
            double rate = (double) venire.saturate(ROUND) / (double) ROUND.toSeconds() / 2;
            List<Round> ofBare = new ArrayList<>();
            List<Round> ofVenire = new ArrayList<>();
            for (int round = 0; round < ROUNDS; round++) {
                ofBare.add(round(bare, rate));
                ofVenire.add(round(venire, rate));
            }
            System.out.printf("Milliseconds a grade at %.0f grades a second%n", rate);
            report("Bare Vert.x fan-out", ofBare);
            report("Venire", ofVenire);
        }
    }

    private static Round round(Pinned server, double rate) throws IOException {
        long before = stolenMillis();
        return new Round(server.load.openLoop(rate, ROUND), stolenMillis() - before);
    }

    /** How long the hypervisor has kept this machine's cores waiting. */
    private static long stolenMillis() throws IOException {
        String allCores = Files.readAllLines(Path.of("/proc/stat")).get(0);
        return 10
                * Long.parseLong(Splitter.on(' ')
                        .omitEmptyStrings()
                        .splitToList(allCores)
                        .get(8));
    }

    private static void report(String name, List<Round> rounds) {
        System.out.printf("  %s, each round's p99 (and milliseconds stolen by the host): %s%n", name, rounds);
        pool("rounds", rounds);
        pool(
                "quiet rounds",
                rounds.stream()
                        .filter(round -> round.stolenMillis() < QUIET_MILLIS)
                        .toList());
    }

    private static void pool(String name, List<Round> rounds) {
        if (!rounds.isEmpty()) {
            Map<Integer, Double> at = Quantiles.percentiles()
                    .indexes(50, 99)
                    .compute(rounds.stream()
                            .flatMap(round -> round.latencies().stream())
                            .toList());
            System.out.printf("    %d %s: p50 %.1f, p99 %.1f%n", rounds.size(), name, at.get(50), at.get(99));
        }
    }
}
