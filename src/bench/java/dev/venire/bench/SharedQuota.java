package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.RealRedis;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * Measures how closely two servers keep to one quota that they share through Redis, when each is offered more load than
 * the whole quota.
 */
final class SharedQuota {
    private static final int SECONDS = 70;
    /** The token usage that {@link BenchProvider} reports for each call. */
    private static final int TOKENS_PER_CALL = 770;

    private final Vertx vertx;

    SharedQuota(Vertx vertx) {
        this.vertx = vertx;
    }

    void run() throws IOException {
        System.out.println("Two servers on one quota, for " + SECONDS + " s");
        measure("requests-per-minute: 12000", 12_000, false);
        measure("tokens-per-minute: " + 12_000 * TOKENS_PER_CALL, 12_000, false);
        measure("requests-per-minute: 12000", 12_000, true);
    }

    private void measure(String limit, int callsPerMinute, boolean loseRedis) throws IOException {
        BenchProvider provider = new BenchProvider(vertx);
        List<Long> arrivals = Collections.synchronizedList(new ArrayList<>());
        provider.behaviour = provider.behaviour.andThen(call -> arrivals.add(System.nanoTime()));
        try (RealRedis redis = new RealRedis();
                PinnedServer first =
                        PinnedServer.venire(vertx, Workloads.configuration(provider.port, limit) + redis.configLine());
                PinnedServer second = PinnedServer.venire(
                        vertx, Workloads.configuration(provider.port, limit) + redis.configLine())) {
            if (loseRedis) {
                vertx.setTimer(SECONDS * 500, midway -> redis.close());
            }
            List<Future<Long>> loads = Stream.of(first, second)
                    .map(server -> LoadClient.closedLoop(
                            4, Duration.ofSeconds(SECONDS), () -> server.load.grade(Workloads.fresh(1))))
                    .toList();
            List<Long> grades = loads.stream().map(LoadClient::await).toList();
            double used =
                    arrivals.size() / ((arrivals.get(arrivals.size() - 1) - arrivals.get(0)) / 60e9) / callsPerMinute;
            double minute = (double) busiest(arrivals, 60) / callsPerMinute;
            System.out.printf(
                    "  %-45s used %.1f%%; busiest minute %.1f%%; busiest second %.2f s worth; grades %s%n",
                    limit + (loseRedis ? ", Redis killed" : ""),
                    100 * used,
                    100 * minute,
                    60.0 * busiest(arrivals, 1) / callsPerMinute,
                    grades);
            assertThat(minute).as("the busiest minute's share of the quota").isLessThanOrEqualTo(1);
            assertThat(used).as("the share of the quota that was used").isGreaterThanOrEqualTo(0.9);
        }
    }

    /** The highest number of arrivals in any window of this length. */
    private static int busiest(List<Long> arrivals, int seconds) {
        int max = 0;
        int first = 0;
        for (int last = 0; last < arrivals.size(); last++) {
            while (arrivals.get(last) - arrivals.get(first) > seconds * 1_000_000_000L) {
                first++;
            }
            max = Math.max(max, last - first + 1);
        }
        return max;
    }
}
