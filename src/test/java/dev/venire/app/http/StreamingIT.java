package dev.venire.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hamcrest.Matchers.containsString;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RawPost;
import dev.venire.testing.StatelessServerTestBase;
import dev.venire.testing.StreamClient;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.io.OutputStream;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Streams over gRPC and NDJSON: each request gets one answer, and back-pressure slows a client that does not read. */
class StreamingIT extends StatelessServerTestBase {
    @Test
    void everyLineOfNdjsonGetsOneAnswer() {
        String good = Fixtures.json(Fixtures.request("", "line"));
        String body = good + "\r\n\n{broken\n{\"request_id\":\"r\",\"x\":1}\n" + "x".repeat(17 << 20) + "\n" + good;

        String answers = server.given()
                .body(body)
                .when()
                .post("/v1/grade/stream")
                .then()
                .header("content-type", "application/x-ndjson")
                .body(containsString("\"request_id\":\"r\""), containsString("larger than the limit of 16 MiB"))
                .extract()
                .asString();

        assertThat(answers.lines().map(JsonObject::new))
                .extracting(grade -> grade.getInteger("index") + " " + grade.getString("status"))
                .containsExactlyInAnyOrder("0 GRADED", "1 REJECTED", "2 REJECTED", "3 REJECTED", "4 GRADED");
        server.given().body("").when().post("/v1/grade/stream").then().statusCode(200);
    }

    @Test
    void anInvalidRequestInAGrpcStreamIsRejectedAlone() {
        StreamClient client =
                new StreamClient(server.channel(), 3, i -> Fixtures.request(i == 1 ? "nope" : "", "text")).read();

        assertThat(client.grades.orTimeout(1, TimeUnit.MINUTES).join())
                .extracting(Grade::getStatus)
                .containsExactly(Grade.Status.GRADED, Grade.Status.REJECTED, Grade.Status.GRADED);
    }

    @ParameterizedTest
    @CsvSource({"20000, 10000", "40, 8000000"})
    void aGrpcClientThatDoesNotReadIsSlowedDownAndLosesNothing(int total, int bytesEach) throws Exception {
        GradeRequest request = requestWithPadding(bytesEach);
        StreamClient client = new StreamClient(server.channel(), total, i -> request);

        assertThat(awaitPlateau(client.sent)).isLessThan(total / 2);
        // This call uses another connection, since the stream client's own receive window is full.
        server.given()
                .body(Fixtures.json(Fixtures.request("", "beside it")))
                .when()
                .post("/v1/grade")
                .then()
                .statusCode(200);

        int before = client.sent.get();
        client.read();
        await().atMost(TIMEOUT).until(() -> client.answered.get() > before);
        client.cancel();
    }

    @Test
    void streamsThatAreHeldBackDoNotStallTheirConnection() {
        provider.answers(call -> FakeProvider.stall());
        GradeRequest wide = Fixtures.request("all", "x".repeat(100_000));
        List<StreamClient> held = Stream.generate(() -> new StreamClient(server.channel(), 10_000, i -> wide))
                .limit(24)
                .toList();
        await().atMost(TIMEOUT).until(() -> held.stream().allMatch(client -> client.sent.get() > 0));
        awaitPlateau(held.get(23).sent);

        assertThat(GradingServiceGrpc.newBlockingStub(server.channel())
                        .withDeadlineAfter(TIMEOUT.toSeconds(), TimeUnit.SECONDS)
                        .grade(requestWithPadding(2_000_000))
                        .getStatus())
                .isEqualTo(Grade.Status.GRADED);
        held.forEach(StreamClient::cancel);
    }

    @Test
    void cancellingACallWhoseAnswerIsBeingSentSparesTheOthersOnItsConnection() throws Exception {
        GradeRequest large = requestWithPadding(8_000_000);
        server.given()
                .body(Fixtures.json(requestWithPadding(0)))
                .when()
                .post("/v1/grade")
                .then()
                .statusCode(200);
        double before = server.metric("venire_grades_total");
        StreamClient leaving = new StreamClient(server.channel(), 1, i -> large);
        await().atMost(TIMEOUT).until(() -> server.metric("venire_grades_total") == before + 1);
        StreamClient staying = new StreamClient(server.channel(), 1, i -> large);
        await().atMost(TIMEOUT).until(() -> server.metric("venire_grades_total") == before + 2);

        leaving.cancel();

        assertThat(staying.read().grades.get(1, TimeUnit.MINUTES)).hasSize(1);
    }

    @Test
    void anNdjsonClientThatDoesNotReadIsSlowedDown() throws Exception {
        byte[] line = (Fixtures.json(requestWithPadding(10_000)) + "\n").getBytes(UTF_8);
        int total = 100_000;
        AtomicInteger sent = new AtomicInteger();
        try (Socket socket = RawPost.partial(server, "/v1/grade/stream", total * line.length, "")) {
            OutputStream out = socket.getOutputStream();
            java.util.concurrent.Future<Integer> sending = ForkJoinPool.commonPool()
                    .submit(() -> {
                        while (sent.incrementAndGet() < total) {
                            out.write(line);
                        }
                        return sent.get();
                    });

            assertThat(awaitPlateau(sent)).isLessThan(total / 10);
            assertThat(sending).isNotDone();
        }
    }

    @ParameterizedTest
    @EnumSource
    void requestsThatShareAFrameAreReadNoFasterThanTheyAreGraded(RawStream.Protocol protocol) {
        provider.answers(call -> FakeProvider.stall());
        Buffer frame = protocol.pack(Fixtures.request("one", "x".repeat(1000)), 100);
        try (RawStream stream = new RawStream(server.port(), protocol)) {
            stream.send(1000, frame);

            assertThat(awaitPlateau(stream.sent) * frame.length()).isLessThan(4 << 20);
        }
    }

    /** Waits until the count has not risen for a second, and returns it. */
    private static int awaitPlateau(AtomicInteger count) {
        AtomicInteger last = new AtomicInteger(-1);
        await().atMost(TIMEOUT)
                .during(Duration.ofSeconds(1))
                .until(() -> last.getAndSet(count.get()) == count.get() && count.get() > 0);
        return count.get();
    }
}
