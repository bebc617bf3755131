package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.RealPostgres;
import dev.venire.testing.RealRedis;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs ten minutes of single grades, groups, streams, batches and requests that run out of time, with Redis and
 * PostgreSQL. The provider holds 10,000 calls at a time and fails 4% of them, and Redis is killed halfway.
 */
final class Soak {
    private static final int IN_FLIGHT = 10_000;
    /** Higher than the target, because some calls are always on their way to the provider or back. */
    private static final int MAX_CONCURRENCY = IN_FLIGHT + 250;

    private static final int MINUTES = Integer.getInteger("minutes", 10);
    private static final int BLOCKED_MILLIS = 1_000;
    private static final String BLOCKED = "has been blocked for";

    private final Vertx vertx;
    private final Random random = new Random(9);
    private final AtomicInteger open = new AtomicInteger();
    private final AtomicInteger peakOpen = new AtomicInteger();
    private final Map<String, Long> statuses = new ConcurrentSkipListMap<>();

    private Soak(Vertx vertx) {
        this.vertx = vertx;
    }

    static void run(Vertx vertx) throws Exception {
        for (Build build : Build.available()) {
            System.out.println("The soak: " + build);
            new Soak(vertx).run(build);
        }
    }

    private void run(Build build) throws Exception {
        // The native binary does not compress its references, so the same calls take much more of its heap.
        String heap = build.isNative() ? "-Xmx1g" : "-Xmx512m";
        BenchProvider provider = new BenchProvider(vertx);
        provider.behaviour = this::misbehave;
        try (RealRedis redis = new RealRedis();
                RealPostgres postgres = new RealPostgres();
                PinnedServer server = PinnedServer.venire(
                        vertx,
                        build,
                        Workloads.configuration(provider.port, "timeout: 15s, max-concurrency: " + MAX_CONCURRENCY)
                                + redis.configLine()
                                + postgres.configLine(),
                        heap + " -Dquarkus.vertx.max-event-loop-execute-time=" + BLOCKED_MILLIS + "ms "
                                + GcLog.option(build))) {
            GcLog collections = new GcLog(build, server);
            Future<?> load = load(server.load);
            for (int minute = 1; minute <= MINUTES && !load.failed(); minute++) {
                Thread.sleep(60_000);
                System.out.printf(
                        "  minute %2d: %,6d calls in flight, %,d so far, %d MB live, %d MB resident%n",
                        minute,
                        open.get(),
                        provider.calls.get(),
                        collections.liveMegabytes(),
                        server.megabytes("VmRSS"));
                if (minute == MINUTES / 2) {
                    redis.process().destroyForcibly().waitFor();
                    Thread.sleep(5_000);
                    redis.start();
                }
            }
            LoadClient.await(load);
            System.out.printf(
                    "  afterwards %d MB live; at most %d MB resident and %,d calls in flight; grades %s%n",
                    collections.liveMegabytes(), server.megabytes("VmHWM"), peakOpen.get(), statuses);
            List<String> log = Files.readAllLines(server.log);
            System.out.printf(
                    "  collections took %.0f s in all and at most %.2f s; %d warnings of an event loop blocked for %d ms%n",
                    collections.pauseMillis().getSum() / 1000,
                    collections.pauseMillis().getMax() / 1000,
                    log.stream().filter(line -> line.contains(BLOCKED)).count(),
                    BLOCKED_MILLIS);
            assertThat(log)
                    .as("the log")
                    .allMatch(line -> line.contains("Redis") || line.contains(BLOCKED) || GcLog.isGcLine(line));
            assertThat(peakOpen).hasValueGreaterThanOrEqualTo(IN_FLIGHT);
        }
    }

    private Future<?> load(LoadClient load) {
        return Future.all(
                clients(800, 1, first -> single(load, Workloads.request(first))),
                clients(10, 1, first -> single(load, Workloads.request(first).put("time_budget_ms", 4_000))),
                clients(
                        20,
                        8,
                        first -> load.group(
                                Workloads.group(first, 8, Workloads.CRITERIA).put("policy", "lazy"))),
                clients(2, 100, first -> load.stream(Workloads.lines(first, 100))),
                clients(1, 200, first -> load.batch(Workloads.lines(first, 200))));
    }

    private static Future<Stream<JsonObject>> single(LoadClient load, JsonObject request) {
        return load.send(HttpMethod.POST, "/v1/grade", request.toBuffer())
                .map(grade -> Stream.of(grade.toJsonObject()));
    }

    private Future<Long> clients(int count, int size, LongFunction<Future<Stream<JsonObject>>> send) {
        return LoadClient.closedLoop(count, Duration.ofMinutes(MINUTES).plusSeconds(20), () -> {
            long first = Workloads.fresh(size);
            return send.apply(first)
                    .map(grades -> assertThat(
                                    grades.map(grade -> check(first, grade)).collect(Collectors.toSet()))
                            .hasSize(size));
        });
    }

    /** Checks that a grade has the expected score, or bounds that contain it, and returns its index. */
    private int check(long first, JsonObject grade) {
        int index = grade.getInteger("index", 0);
        JsonObject bounds = grade.getJsonObject(
                "score_bounds", JsonObject.of("low", grade.getDouble("score"), "high", grade.getDouble("score")));
        assertThat(Workloads.score(first + index)).isBetween(bounds.getDouble("low"), bounds.getDouble("high"));
        statuses.merge(
                grade.getString("status")
                        + (grade.containsKey("failure")
                                ? " " + grade.getJsonObject("failure").getString("kind")
                                : ""),
                1L,
                Long::sum);
        return index;
    }

    private void misbehave(BenchProvider.Call call) {
        HttpServerResponse response = call.request().response();
        int fault = random.nextInt(1_000);
        AtomicBoolean ended = new AtomicBoolean();
        Handler<Void> end = unused -> open.addAndGet(ended.getAndSet(true) ? 0 : -1);
        peakOpen.accumulateAndGet(open.incrementAndGet(), Math::max);
        response.headersEndHandler(end).closeHandler(end);
        if (fault < 2) {
            return; // It stalls until Venire hangs up.
        }
        vertx.setTimer(random.nextLong(2_000, 8_000), timer -> {
            if (fault >= 40 || response.closed()) {
                call.answer(call.met());
            } else if (fault < 10) {
                call.request().connection().close();
            } else {
                response.setStatusCode(fault < 12 ? 429 : fault < 30 ? 500 : 200)
                        .end("{\"choices\":[{\"message\":{\"content\":\"Hmm.\"}}]}");
            }
        });
    }
}
