package dev.venire.bench;

import io.vertx.core.Vertx;
import java.time.Duration;

/** Measures a server's resident memory with its default heap: idle after its first grade, and at its peak under load. */
final class ResidentMemory {
    private static final Duration IDLE_TIME = Duration.ofSeconds(10);

    private ResidentMemory() {}

    static void run(Vertx vertx) throws Exception {
        String configuration = Workloads.configuration(new BenchProvider(vertx).port, "");
        System.out.println("Resident megabytes, and in brackets those that are not pages of files");
        for (Build build : Build.available()) {
            try (PinnedServer server = PinnedServer.venire(vertx, build, configuration, "")) {
                LoadClient.await(server.load.grade(Workloads.fresh(1)));
                Thread.sleep(IDLE_TIME.toMillis());
                System.out.printf("  %-6s idle %d (%d)", build, server.megabytes("VmRSS"), server.megabytes("RssAnon"));
                server.saturate(Throughput.WARM_UP);
                System.out.printf(
                        ", at most %d in %d s of full load%n",
                        server.megabytes("VmHWM"), Throughput.WARM_UP.toSeconds());
            }
        }
    }
}
