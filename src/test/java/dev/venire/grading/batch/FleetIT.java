package dev.venire.grading.batch;

import static dev.venire.testing.FakeProvider.verdict;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.hamcrest.Matchers.containsString;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RealPostgres;
import dev.venire.testing.RealRedis;
import dev.venire.testing.StreamClient;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Batch;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Several replicas share one PostgreSQL and one Redis, and lose no grade when some are killed or restarted. */
@Timeout(300)
class FleetIT {
    private static final Duration TIMEOUT = Duration.ofMinutes(3);
    private static final int CONCURRENCY = 32;

    @TempDir
    Path folder;

    @AutoClose
    private final FakeProvider provider = new FakeProvider();

    @AutoClose
    private final RealRedis redis = new RealRedis();

    @AutoClose
    private final RealPostgres postgres = new RealPostgres();

    private final Map<Integer, Integer> callsByItem = new ConcurrentHashMap<>();

    @Test
    void aBatchOutlivesAKilledReplicaAndARestartOfTheDatabase() throws Exception {
        int total = 3_000;
        // A few items wait for the kill, so that the batch cannot end before it.
        CompletableFuture<Void> kill = new CompletableFuture<>();
        provider.answers(call -> call.item() % 150 == 149 ? judge(call).heldUntil(kill) : judge(call));
        try (VenireProcess killed = launch();
                VenireProcess survivor = launch()) {
            killed.awaitListening();
            survivor.awaitListening();
            String id = upload(killed, total);
            await().atMost(TIMEOUT).until(() -> killed.metric("venire_judged_criteria_total") > 200);
            List<Grade> acknowledged = IntStream.range(total, total + 20)
                    .mapToObj(i ->
                            GradingServiceGrpc.newBlockingStub(killed.channel()).grade(request(i)))
                    .toList();

            killed.close();
            kill.complete(null);
            postgres.stop();
            postgres.start();

            List<Grade> results = survivor.getGrades("/v1/batches/" + id + "/results");
            assertThat(results)
                    .extracting(grade -> grade.getIndex() + " " + grade.getRequestId() + " " + grade.getScore())
                    .isEqualTo(IntStream.range(0, total)
                            .mapToObj(i -> i + " r" + i + " " + (double) (i % 2))
                            .toList());
            assertThat(postgres.count("grade where batch_id <> ''")).isEqualTo(total);
            survivor.given()
                    .when()
                    .get("/v1/batches/{id}", id)
                    .then()
                    .body(containsString("\"DONE\""), containsString("\"graded\":" + total));
            for (Grade grade : acknowledged) {
                assertThat(survivor.getMessage("/v1/grades/" + grade.getRequestId(), grade).toBuilder()
                                .clearRequest()
                                .build())
                        .isEqualTo(grade);
            }
            int paidTwice = provider.calls.get() - total - acknowledged.size();
            // A vote can be lost until Redis has it, and a replica works on four items for each call that
            // `max-concurrency` allows.
            assertThat(paidTwice).isBetween(0, 4 * CONCURRENCY);
            System.out.println(paidTwice + " calls were paid for twice");
        }
    }

    @Test
    void aRollingRestartUnderARetryingStreamLosesNothing() throws Exception {
        int total = 1_500;
        AtomicBoolean stalled = new AtomicBoolean();
        AtomicReference<CompletableFuture<Void>> held = new AtomicReference<>(CompletableFuture.completedFuture(null));
        provider.answers(call -> call.prompt().contains("item 0\n") && !stalled.getAndSet(true)
                ? FakeProvider.stall()
                : judge(call).after(50).heldUntil(held.get()));
        Map<String, Grade> answers = new HashMap<>();
        try (VenireProcess first = launch();
                VenireProcess second = launch()) {
            first.awaitListening();
            second.awaitListening();
            String batch = upload(first, 400);
            await().atMost(TIMEOUT).untilTrue(stalled);
            List<Integer> items = IntStream.range(1_000, 1_000 + total).boxed().toList();
            try (VenireProcess third = launch()) {
                for (VenireProcess old : List.of(first, second)) {
                    StreamClient stream = sendUnanswered(old, items, answers);
                    await().atMost(TIMEOUT)
                            .pollInterval(Duration.ofMillis(10))
                            .until(() -> stream.answered.get() > 100);
                    held.set(new CompletableFuture<>());
                    old.process().destroy();
                    await().atMost(TIMEOUT)
                            .pollInterval(Duration.ofMillis(10))
                            .untilAsserted(() -> old.given()
                                    .when()
                                    .get("/q/health/ready")
                                    .then()
                                    .statusCode(503));
                    held.get().complete(null);
                    assertThatThrownBy(stream.grades::join)
                            .hasMessageContaining("UNAVAILABLE: this replica is shutting down");
                    stream.received.forEach(grade ->
                            assertThat(answers.put(grade.getRequestId(), grade)).isNull());
                    old.result();
                    assertThat(old.significantLogLines()).hasSize(2).allMatch(line -> line.contains(" Drain "));
                }
                assertThat(first.log() + second.log()).contains("and handed back 1 batch item");
                sendUnanswered(third.awaitListening(), items, answers)
                        .grades
                        .join()
                        .forEach(grade -> answers.put(grade.getRequestId(), grade));

                assertThat(answers)
                        .hasSize(total)
                        .allSatisfy((id, grade) ->
                                assertThat(grade.getScore()).isEqualTo(Integer.parseInt(id.substring(1)) % 2));
                assertThat(third.getGrades("/v1/batches/" + batch + "/results"))
                        .hasSize(400)
                        .allMatch(Grade::hasScore);
                assertThat(postgres.count("grade")).isEqualTo(total + 400);
                assertThat(postgres.selectLong("leases from batch_item where place = 0"))
                        .as("the stalled item was handed back, and its lease did not run out")
                        .isEqualTo(1);
                assertThat(callsByItem)
                        .allSatisfy((item, calls) ->
                                assertThat(calls).as("answers to item " + item).isEqualTo(1));
            }
        }
    }

    private VenireProcess launch() throws IOException {
        return VenireProcess.launch(
                folder,
                Fixtures.juries(provider, "max-concurrency: " + CONCURRENCY) + redis.configLine()
                        + postgres.configLine() + "drain-timeout: 10s",
                Map.of(),
                0);
    }

    private static String upload(VenireProcess server, int total) throws Exception {
        return server.postMessage(
                        "/v1/batches",
                        IntStream.range(0, total)
                                .mapToObj(i -> Fixtures.json(request(i)) + "\n")
                                .collect(joining()),
                        Batch.getDefaultInstance())
                .getId();
    }

    /** Streams the items that have no answer yet, as a retrying client would. */
    private static StreamClient sendUnanswered(VenireProcess server, List<Integer> items, Map<String, Grade> answers) {
        List<Integer> missing =
                items.stream().filter(i -> !answers.containsKey("r" + i)).toList();
        return new StreamClient(server.channel(), missing.size(), i -> request(missing.get(i))).read();
    }

    private static GradeRequest request(int item) {
        return Fixtures.request("one", "item " + item).toBuilder()
                .setRequestId("r" + item)
                .build();
    }

    private FakeProvider.Answer judge(FakeProvider.Call call) {
        int item = call.item();
        callsByItem.merge(item, 1, Integer::sum);
        return verdict(item % 2 == 1 ? "MET" : "UNMET").after(5);
    }
}
