package dev.venire.bench;

import com.google.common.base.Splitter;
import com.google.common.math.Quantiles;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Measures the latency of a grade in an open loop, at half the rate that saturates the slowest server. The provider
 * answers at once.
 */
final class Latency {
    private static final Duration ROUND = Duration.ofSeconds(8);
    private static final int ROUNDS = Integer.getInteger("rounds", 24);

    /** A round is quiet if the host stole less than this. Losing 1% of the time would spoil a 99th percentile. */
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
        String configuration = Workloads.configuration(provider.port, "");
        Map<String, PinnedServer> servers = new LinkedHashMap<>();
        try {
            servers.put("Bare Vert.x fan-out", PinnedServer.bare(vertx, provider));
            for (Build build : Build.available()) {
                servers.put(
                        "Venire, " + build,
                        PinnedServer.venire(vertx, build, configuration, PinnedServer.DEFAULT_HEAP));
            }
            compare(servers);
        } finally {
            servers.values().forEach(PinnedServer::close);
        }
    }

    private static void compare(Map<String, PinnedServer> servers) throws IOException {
        servers.values().forEach(server -> server.saturate(Throughput.WARM_UP));
        long slowest = Long.MAX_VALUE;
        for (PinnedServer server : servers.values()) {
            slowest = Math.min(slowest, server.saturate(ROUND));
        }
        double rate = (double) slowest / (double) ROUND.toSeconds() / 2;
        Map<String, List<Round>> rounds = new LinkedHashMap<>();
        for (int round = 0; round < ROUNDS; round++) {
            for (Map.Entry<String, PinnedServer> server : servers.entrySet()) {
                rounds.computeIfAbsent(server.getKey(), name -> new ArrayList<>())
                        .add(round(server.getValue(), rate));
            }
        }
        System.out.printf("Milliseconds a grade at %.0f grades a second%n", rate);
        rounds.forEach(Latency::report);
    }

    private static Round round(PinnedServer server, double rate) throws IOException {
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
        reportPercentiles("rounds", rounds);
        reportPercentiles(
                "quiet rounds",
                rounds.stream()
                        .filter(round -> round.stolenMillis() < QUIET_MILLIS)
                        .toList());
    }

    private static void reportPercentiles(String name, List<Round> rounds) {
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
