package dev.venire.bench;

import com.google.common.math.Quantiles;
import dev.venire.testing.RealPostgres;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.util.function.IntConsumer;

/** Measures how much longer ten times the work takes, on a warm server with PostgreSQL. */
final class Scaling {
    private static final int RUNS = 5;

    private record Cost(double seconds, double cpuSeconds) {}

    private Scaling() {}

    static void run(Vertx vertx) throws IOException {
        BenchProvider provider = new BenchProvider(vertx);
        try (RealPostgres postgres = new RealPostgres();
                PinnedServer server = PinnedServer.venire(
                        vertx, Workloads.configuration(provider.port, "") + postgres.configLine())) {
            LoadClient load = server.load;
            server.saturate(Throughput.WARM_UP);
            System.out.println("Ten times the work: the median of " + RUNS + " runs");
            compare(server, "KB in a submission", 1_000, kilobytes -> {
                long number = Workloads.fresh(1);
                LoadClient.await(load.grade(
                        number,
                        Workloads.request(
                                number,
                                Workloads.CRITERIA,
                                Workloads.ESSAY.repeat(1_000 * kilobytes / Workloads.ESSAY.length()))));
            });
            compare(server, "criteria", 100, criteria -> {
                long number = Workloads.fresh(1);
                LoadClient.await(load.grade(number, Workloads.request(number, criteria, Workloads.ESSAY)));
            });
            compare(server, "submissions in a group", 200, size -> {
                long first = Workloads.fresh(size);
                Workloads.check(
                        first, size, LoadClient.await(load.group(Workloads.group(first, size, Workloads.CRITERIA))));
            });
            compare(server, "items in a batch", 500, size -> {
                long first = Workloads.fresh(size);
                Workloads.check(first, size, LoadClient.await(load.batch(Workloads.lines(first, size))));
            });
        }
    }

    private static void compare(PinnedServer server, String unit, int small, IntConsumer work) {
        cost(server, work, small);
        Cost shorter = cost(server, work, small);
        Cost longer = cost(server, work, 10 * small);
        System.out.printf(
                "  %,d and %,d %s: %.3f s and %.3f s, %.1f times as long, and %.1f times the server's CPU%n",
                small,
                10 * small,
                unit,
                shorter.seconds(),
                longer.seconds(),
                longer.seconds() / shorter.seconds(),
                longer.cpuSeconds() / shorter.cpuSeconds());
    }

    private static Cost cost(PinnedServer server, IntConsumer work, int size) {
        double before = server.cpuSeconds();
        double[] runs = new double[RUNS];
        for (int i = 0; i < RUNS; i++) {
            long start = System.nanoTime();
            work.accept(size);
            runs[i] = (System.nanoTime() - start) / 1e9;
        }
        return new Cost(Quantiles.median().compute(runs), server.cpuSeconds() - before);
    }
}
