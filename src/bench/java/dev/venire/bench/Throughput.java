package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.common.math.Quantiles;
import dev.venire.testing.RealPostgres;
import dev.venire.testing.RealRedis;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;

/**
 * Measures judge calls per CPU-second of the server, and compares them with a bare fan-out of the same calls or with
 * the Autorubric package.
 */
final class Throughput {
    static final Duration WARM_UP = Duration.ofSeconds(Long.getLong("warmup", 60));
    static final int VOTES_PER_GRADE = Workloads.CRITERIA * Workloads.JUDGES;

    private static final Duration ROUND = Duration.ofSeconds(Long.getLong("round", 8));
    private static final int ROUNDS = 5;
    private static final int REPLAYED_REQUESTS = 1_000;

    private final Vertx vertx;
    private final BenchProvider provider;
    private final Map<String, List<Double>> rates = new LinkedHashMap<>();

    Throughput(Vertx vertx) {
        this.vertx = vertx;
        this.provider = new BenchProvider(vertx);
    }

    /** The servers take turns, so that a period in which the machine is slow affects all of them. */
    void run() throws Exception {
        String configuration = Workloads.configuration(provider.port, "");
        Optional<Build> nativeBinary = Build.nativeBinary();
        try (RealRedis redis = new RealRedis();
                RealPostgres postgres = new RealPostgres();
                PinnedServer bare = PinnedServer.bare(vertx, provider);
                PinnedServer stateless = PinnedServer.venire(vertx, configuration);
                PinnedServer binary = nativeBinary.isEmpty()
                        ? null
                        : PinnedServer.venire(vertx, nativeBinary.get(), configuration, PinnedServer.DEFAULT_HEAP)) {
            Map<String, PinnedServer> servers = new LinkedHashMap<>();
            servers.put("Bare Vert.x fan-out", bare);
            servers.put("Venire", stateless);
            if (binary != null) {
                servers.put("Venire, native", binary);
            }
            servers.values().forEach(server -> server.saturate(WARM_UP));
            try (PinnedServer withStores =
                    PinnedServer.venire(vertx, configuration + redis.configLine() + postgres.configLine())) {
                long grades = withStores.saturate(WARM_UP.multipliedBy(2));
                for (int round = 0; round < ROUNDS; round++) {
                    servers.forEach((name, server) -> measure(server, Map.of(name, server.process.toHandle())));
                    grades += measure(
                            withStores,
                            ImmutableMap.of(
                                    "Venire with Redis and PostgreSQL",
                                    withStores.process.toHandle(),
                                    "  Redis itself",
                                    redis.process().toHandle(),
                                    "  PostgreSQL itself",
                                    postgres.process()));
                }
                assertThat(postgres.count("grade")).as("every grade is stored").isEqualTo(grades);
                System.out.printf(
                        "A grade takes %,d bytes in PostgreSQL, and a vote %,d in Redis%n",
                        postgres.selectLong("pg_total_relation_size('grade')") / grades,
                        Long.parseLong(redis.command("INFO memory").replaceFirst("(?s).*?used_memory:(\\d+).*", "$1"))
                                / (grades * VOTES_PER_GRADE));
            }
            replay(stateless);
        }
        report();
    }

    /** Saturates a server for one round, records the rate of each process, and returns the number of grades. */
    private long measure(PinnedServer server, Map<String, ProcessHandle> processes) {
        long callsBefore = provider.calls.get();
        Map<String, Double> before = Map.copyOf(Maps.transformValues(processes, PinnedServer::cpuSeconds));
        long grades = server.saturate(ROUND);
        assertThat(provider.calls.get() - callsBefore)
                .as("every vote is a cache miss")
                .isEqualTo(grades * VOTES_PER_GRADE);
        processes.forEach((name, process) -> addRate(
                name, (double) (grades * VOTES_PER_GRADE) / (PinnedServer.cpuSeconds(process) - before.get(name))));
        return grades;
    }

    /** The real Autorubric package grades the same requests against the same provider, on the same core. */
    void againstAutorubric() throws Exception {
        try (PinnedServer server = PinnedServer.venire(vertx, Workloads.configuration(provider.port, ""))) {
            Path requests = Files.writeString(Path.of("target/bench-requests.jsonl"), Workloads.lines(0, 32));
            Process peer = PinnedServer.command(List.of(
                            "python",
                            "scripts/autorubric_speed.py",
                            "http://127.0.0.1:" + provider.port + "/autorubric",
                            requests.toString()))
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            Map<String, Object> byConcurrency =
                    new JsonObject(peer.inputReader().readLine()).getMap();
            assertThat(peer.waitFor()).isZero();
            System.out.println("Autorubric's calls per CPU-second, by calls in flight: " + byConcurrency);
            addRate(
                    "Autorubric at its best",
                    byConcurrency.values().stream()
                            .mapToDouble(rate -> ((Number) rate).doubleValue())
                            .max()
                            .orElseThrow());
            server.saturate(WARM_UP);
            for (int round = 0; round < ROUNDS; round++) {
                measure(server, Map.of("Venire", server.process.toHandle()));
            }
        }
        report();
    }

    /** Measures requests whose votes are all in the cache. Round -1 is a warm-up. */
    private void replay(PinnedServer server) {
        long first = Workloads.fresh(REPLAYED_REQUESTS);
        LongStream.range(first, first + REPLAYED_REQUESTS)
                .forEach(number -> LoadClient.await(server.load.grade(number)));
        long calls = provider.calls.get();
        AtomicLong sent = new AtomicLong();
        for (int round = -1; round < ROUNDS; round++) {
            double before = server.cpuSeconds();
            long grades = LoadClient.await(LoadClient.closedLoop(
                    LoadClient.SATURATING_CLIENTS,
                    ROUND.dividedBy(round < 0 ? 1 : 4),
                    () -> server.load.grade(first + sent.getAndIncrement() % REPLAYED_REQUESTS)));
            if (round >= 0) {
                addRate(
                        "Venire, votes from its cache",
                        (double) (grades * VOTES_PER_GRADE) / (server.cpuSeconds() - before));
            }
        }
        assertThat(provider.calls).as("a replay makes no call").hasValue(calls);
    }

    private void addRate(String name, double rate) {
        rates.computeIfAbsent(name, unused -> new ArrayList<>()).add(rate);
    }

    private void report() {
        double reference = Quantiles.median().compute(rates.values().iterator().next());
        System.out.printf(
                "Judge calls per CPU-second, %d bytes a call: median of %d rounds (range), and its ratio to the first%n",
                provider.bytes.get() / provider.calls.get(), ROUNDS);
        rates.forEach((name, rate) -> System.out.printf(
                "  %-34s %,8.0f (%,.0f to %,.0f)  %.2f%n",
                name,
                Quantiles.median().compute(rate),
                Collections.min(rate),
                Collections.max(rate),
                Quantiles.median().compute(rate) / reference));
    }
}
