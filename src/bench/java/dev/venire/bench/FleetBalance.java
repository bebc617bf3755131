package dev.venire.bench;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.Slots;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * Grades with three servers of unequal speed that have prefix caches: first with all three in {@code base-url}, and
 * then behind one address that passes calls to them in turn, as a round-robin load balancer does.
 */
final class FleetBalance {
    private static final int GRADES = 1_200;
    private static final int CRITERIA = 10;
    private static final int SLOTS = 8;
    private static final int MISS_MILLIS = 120;
    private static final int HIT_MILLIS = 40;
    private static final double MIN_BUSY_FRACTION = 0.85;

    /** A server that queues in silence, and is faster for a submission that it has seen. */
    private static final class CachingServer {
        final Slots slots = new Slots(SLOTS, Slots.SILENT_QUEUE);
        final AtomicInteger calls = new AtomicInteger();
        final AtomicInteger hits = new AtomicInteger();
        private final Set<String> cache = new HashSet<>();
        private final int slowness;

        CachingServer(int slowness) {
            this.slowness = slowness;
        }

        void serve(BenchProvider.Call call) {
            slots.serve(call.request(), () -> millisFor(call.body()), () -> call.answer(call.met()));
        }

        private long millisFor(String body) {
            boolean hit = !cache.add(body.substring(0, body.lastIndexOf(Workloads.MASK)));
            calls.incrementAndGet();
            hits.addAndGet(hit ? 1 : 0);
            return (long) slowness * (hit ? HIT_MILLIS : MISS_MILLIS);
        }
    }

    private FleetBalance() {}

    static void run(Vertx vertx) throws IOException {
        System.out.println(
                GRADES + " grades of " + CRITERIA + " calls, for servers that take 1, 2 and 4 times as long");
        List<CachingServer> fleet = newServers();
        String urls =
                fleet.stream().map(server -> listen(vertx, List.of(server))).collect(joining(", ", "[", "]"));
        assertThat(measure(vertx, "Venire's fleet", urls, fleet))
                .as("the least busy server")
                .isGreaterThanOrEqualTo(MIN_BUSY_FRACTION);

        List<CachingServer> balanced = newServers();
        measure(vertx, "round-robin", listen(vertx, balanced) + ", max-concurrency: 192", balanced);
    }

    private static List<CachingServer> newServers() {
        return Stream.of(1, 2, 4).map(CachingServer::new).toList();
    }

    /** Returns the quoted URL of a provider that gives its calls to these servers in turn. */
    private static String listen(Vertx vertx, List<CachingServer> servers) {
        BenchProvider provider = new BenchProvider(vertx);
        provider.behaviour = call ->
                servers.get((int) (provider.calls.get() % servers.size())).serve(call);
        return "\"http://127.0.0.1:" + provider.port + "/v1\"";
    }

    /** Returns the fraction of the time for which the least busy server's slots were working. */
    private static double measure(Vertx vertx, String name, String baseUrl, List<CachingServer> servers)
            throws IOException {
        try (PinnedServer venire = PinnedServer.venire(vertx, Workloads.oneJudge(baseUrl))) {
            long first = Workloads.fresh(GRADES);
            long start = System.nanoTime();
            Workloads.check(
                    first, GRADES, LoadClient.await(venire.load.group(Workloads.group(first, GRADES, CRITERIA))));
            double millis = (System.nanoTime() - start) / 1e6;
            List<Double> busy = servers.stream()
                    .map(server -> (double) server.slots.busyMillis() / SLOTS / millis)
                    .toList();
            System.out.printf(
                    "  %-15s %.1f s; cache hits %.1f%%; calls %s; busy %s%n",
                    name,
                    millis / 1000,
                    100.0
                            * servers.stream()
                                    .mapToInt(server -> server.hits.get())
                                    .sum()
                            / (GRADES * CRITERIA),
                    servers.stream().map(server -> server.calls).toList(),
                    busy.stream().map(part -> "%.0f%%".formatted(100 * part)).toList());
            return busy.stream().min(Double::compare).orElseThrow();
        }
    }
}
