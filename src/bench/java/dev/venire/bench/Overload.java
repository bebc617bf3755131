package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.Slots;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.Random;

/**
 * Sends 300 grades at once to a server that has just started, with default settings, and whose provider has only eight
 * slots. The result is compared with the time that those slots need.
 */
final class Overload {
    private static final int GRADES = 300;
    private static final int SLOTS = 8;
    private static final double MAX_RATIO = 1.3;

    private Overload() {}

    static void run(Vertx vertx) throws IOException {
        System.out.println(
                GRADES + " grades of " + Workloads.CRITERIA + " calls, for a provider with " + SLOTS + " slots");
        for (int status : new int[] {429, 503, 529, Slots.SILENT_QUEUE}) {
            measure(vertx, status);
        }
    }

    private static void measure(Vertx vertx, int status) throws IOException {
        BenchProvider provider = new BenchProvider(vertx);
        Slots slots = new Slots(SLOTS, status);
        Random random = new Random(3);
        provider.behaviour =
                call -> slots.serve(call.request(), () -> random.nextLong(50, 150), () -> call.answer(call.met()));
        String configuration = Workloads.oneJudge("\"http://127.0.0.1:" + provider.port + "/v1\"");
        try (PinnedServer server = PinnedServer.venire(vertx, configuration)) {
            long first = Workloads.fresh(GRADES);
            JsonObject group = Workloads.group(first, GRADES, Workloads.CRITERIA);
            long start = System.nanoTime();
            Workloads.check(first, GRADES, LoadClient.await(server.load.group(group)));
            double seconds = (System.nanoTime() - start) / 1e9;
            double ratio = seconds / ((double) slots.busyMillis() / 1000 / SLOTS);
            System.out.printf(
                    "  %-16s %.1f s, %.2f times the least possible; %d calls throttled%n",
                    status == Slots.SILENT_QUEUE ? "queues silently" : "answers " + status,
                    seconds,
                    ratio,
                    slots.throttled());
            assertThat(ratio).isLessThanOrEqualTo(MAX_RATIO);
        }
    }
}
