package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** 512 groups of 8 rollouts on 10 criteria, all sent at once, to lazy juries whose judges take 0.5 to 1.5 s. */
final class TrainingStep {
    private static final int PROMPTS = 512;
    private static final int ROLLOUTS = 8;
    private static final int CRITERIA = 10;
    private static final int CAP = 2_048;

    /** The chance that each of the first two judges is wrong, which brings on second rounds and escalations. */
    private static final double DISSENT = 0.15;

    private TrainingStep() {}

    static void run(Vertx vertx) throws IOException {
        BenchProvider provider = new BenchProvider(vertx);
        Random random = new Random(9);
        AtomicLong busyMillis = new AtomicLong();
        AtomicInteger open = new AtomicInteger();
        AtomicInteger mostOpen = new AtomicInteger();
        provider.manner = call -> {
            long millis = random.nextLong(500, 1_500);
            boolean wrong = call.body().matches("(?s)\\{\"model\":\"j[01].*") && random.nextDouble() < DISSENT;
            busyMillis.addAndGet(millis);
            mostOpen.accumulateAndGet(open.incrementAndGet(), Math::max);
            vertx.setTimer(millis, timer -> {
                open.decrementAndGet();
                call.answer(call.met() != wrong);
            });
        };
        try (Pinned server = Pinned.venire(vertx, Workloads.configuration(provider.port, "max-concurrency: " + CAP))) {
            System.out.println("Two training steps, the first on a server that has just started");
            for (int step = 0; step < 2; step++) {
                long start = System.nanoTime();
                Load.await(Future.all(
                        Stream.generate(() -> group(server.load)).limit(PROMPTS).toList()));
                double seconds = (System.nanoTime() - start) / 1e9;
                double least = (double) busyMillis.getAndSet(0) / 1000 / CAP;
                assertThat(mostOpen.getAndSet(0)).isEqualTo(CAP);
                System.out.printf(
                        "  %,d calls in %.1f s, where a cap of %d allows %.1f s: %.1f%% more%n",
                        provider.calls.getAndSet(0), seconds, CAP, least, 100 * (seconds / least - 1));
            }
        }
    }

    private static Future<?> group(Load load) {
        long first = Workloads.fresh(ROLLOUTS);
        return load.group(Workloads.group(first, ROLLOUTS, CRITERIA).put("policy", "lazy"))
                .map(grades -> {
                    Workloads.check(first, ROLLOUTS, grades);
                    return first;
                });
    }
}
