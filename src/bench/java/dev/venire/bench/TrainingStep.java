package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * Times a training step: 512 groups of 8 rollouts on 10 criteria, all sent at once to lazy juries whose judges take 0.5
 * to 1.5 s. The result is compared with the shortest time that the concurrency limit allows.
 */
final class TrainingStep {
    private static final int PROMPTS = 512;
    private static final int ROLLOUTS = 8;
    private static final int CRITERIA = 10;
    private static final int MAX_CONCURRENCY = 2_048;

    /** The chance that each of the first two judges is wrong, which causes second rounds and escalations. */
    private static final double DISSENT = 0.15;

    private TrainingStep() {}

    static void run(Vertx vertx) throws IOException {
        for (Build build : Build.available()) {
            run(vertx, build);
        }
    }

    private static void run(Vertx vertx, Build build) throws IOException {
        BenchProvider provider = new BenchProvider(vertx);
        Random random = new Random(9);
        AtomicLong busyMillis = new AtomicLong();
        AtomicInteger open = new AtomicInteger();
        AtomicInteger peakOpen = new AtomicInteger();
        provider.behaviour = call -> {
            long millis = random.nextLong(500, 1_500);
            boolean wrong = call.body().matches("(?s)\\{\"model\":\"j[01].*") && random.nextDouble() < DISSENT;
            busyMillis.addAndGet(millis);
            peakOpen.accumulateAndGet(open.incrementAndGet(), Math::max);
            vertx.setTimer(millis, timer -> {
                open.decrementAndGet();
                call.answer(call.met() != wrong);
            });
        };
        try (PinnedServer server = PinnedServer.venire(
                vertx,
                build,
                Workloads.configuration(provider.port, "max-concurrency: " + MAX_CONCURRENCY),
                PinnedServer.DEFAULT_HEAP)) {
            System.out.println("Two training steps, the first on a server that has just started: " + build);
            for (int step = 0; step < 2; step++) {
                long start = System.nanoTime();
                LoadClient.await(Future.all(
                        Stream.generate(() -> group(server.load)).limit(PROMPTS).toList()));
                double seconds = (System.nanoTime() - start) / 1e9;
                double minSeconds = (double) busyMillis.getAndSet(0) / 1000 / MAX_CONCURRENCY;
                assertThat(peakOpen.getAndSet(0)).isEqualTo(MAX_CONCURRENCY);
                System.out.printf(
                        "  %,d calls in %.1f s, where a cap of %d allows %.1f s: %.1f%% more%n",
                        provider.calls.getAndSet(0),
                        seconds,
                        MAX_CONCURRENCY,
                        minSeconds,
                        100 * (seconds / minSeconds - 1));
            }
        }
    }

    private static Future<?> group(LoadClient load) {
        long first = Workloads.fresh(ROLLOUTS);
        return load.group(Workloads.group(first, ROLLOUTS, CRITERIA).put("policy", "lazy"))
                .map(grades -> {
                    Workloads.check(first, ROLLOUTS, grades);
                    return first;
                });
    }
}
