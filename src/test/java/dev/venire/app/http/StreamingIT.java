package dev.venire.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.StreamClient;
import dev.venire.testing.StreamTestBase;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpResponse;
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

/** What streams answer, and their flow control. */
class StreamingIT extends StreamTestBase {
    @Test
    void everyLineOfNdjsonGetsOneAnswer() throws Exception {
        String good = Fixtures.json(Fixtures.request("", "line"));

        HttpResponse<String> response = server.post(
                "/v1/grade/stream",
                good + "\r\n\n{broken\n{\"request_id\":\"r\",\"x\":1}\n" + "x".repeat(17 << 20) + "\n" + good);

        assertThat(response.headers().firstValue("content-type")).hasValue("application/x-ndjson");
        assertThat(response.body().lines().map(JsonObject::new))
                .extracting(grade -> grade.getInteger("index") + " " + grade.getString("status"))
                .containsExactlyInAnyOrder("0 GRADED", "1 REJECTED", "2 REJECTED", "3 REJECTED", "4 GRADED");
        assertThat(response.body()).contains("\"request_id\":\"r\"", "larger than the limit of 16 MiB");
        assertThat(server.post("/v1/grade/stream", "").statusCode()).isEqualTo(200);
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
        GradeRequest request = echoing(bytesEach);
        StreamClient client = new StreamClient(server.channel(), total, i -> request);

        assertThat(whenStill(client.sent)).isLessThan(total / 2);
        // On another connection, since this client's own receive window is full.
        assertThat(server.post("/v1/grade", Fixtures.json(Fixtures.request("", "beside it")))
                        .statusCode())
                .isEqualTo(200);

        int before = client.sent.get();
        client.read();
        await().atMost(PATIENCE).until(() -> client.answered.get() > before);
        client.cancel();
    }

    @Test
    void streamsThatAreHeldBackDoNotStallTheirConnection() {
        provider.answers(call -> FakeProvider.stall());
        GradeRequest wide = Fixtures.request("all", "x".repeat(100_000));
        List<StreamClient> held = Stream.generate(() -> new StreamClient(server.channel(), 10_000, i -> wide))
                .limit(24)
                .toList();
        await().atMost(PATIENCE).until(() -> held.stream().allMatch(client -> client.sent.get() > 0));
        whenStill(held.get(23).sent);

        assertThat(GradingServiceGrpc.newBlockingStub(server.channel())
                        .withDeadlineAfter(PATIENCE.toSeconds(), TimeUnit.SECONDS)
                        .grade(echoing(2_000_000))
                        .getStatus())
                .isEqualTo(Grade.Status.GRADED);
        held.forEach(StreamClient::cancel);
    }

    @Test
    void cancellingACallWhoseAnswerIsBeingSentSparesTheOthersOnItsConnection() throws Exception {
        GradeRequest large = echoing(8_000_000);
        assertThat(server.post("/v1/grade", Fixtures.json(echoing(0))).statusCode())
                .isEqualTo(200);
        double before = server.metric("venire_grades_total");
        StreamClient leaving = new StreamClient(server.channel(), 1, i -> large);
        await().atMost(PATIENCE).until(() -> server.metric("venire_grades_total") == before + 1);
        StreamClient staying = new StreamClient(server.channel(), 1, i -> large);
        await().atMost(PATIENCE).until(() -> server.metric("venire_grades_total") == before + 2);

        leaving.cancel();

        assertThat(staying.read().grades.get(1, TimeUnit.MINUTES)).hasSize(1);
    }

    @Test
    void anNdjsonClientThatDoesNotReadIsSlowedDown() throws Exception {
        byte[] line = (Fixtures.json(echoing(10_000)) + "\n").getBytes(UTF_8);
        int total = 100_000;
        AtomicInteger sent = new AtomicInteger();
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
            OutputStream out = socket.getOutputStream();
            out.write("POST /v1/grade/stream HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n"
                    .formatted(total * line.length)
                    .getBytes(UTF_8));
            java.util.concurrent.Future<Integer> sending = ForkJoinPool.commonPool()
                    .submit(() -> {
                        while (sent.incrementAndGet() < total) {
                            out.write(line);
                        }
                        return sent.get();
                    });

            assertThat(whenStill(sent)).isLessThan(total / 10);
            assertThat(sending).isNotDone();
        }
    }

    @ParameterizedTest
    @EnumSource
    void requestsThatShareAFrameAreReadNoFasterThanTheyAreGraded(BareStream.Protocol protocol) {
        provider.answers(call -> FakeProvider.stall());
        Buffer frame = protocol.pack(Fixtures.request("one", "x".repeat(1000)), 100);
        try (BareStream stream = new BareStream(server.port(), protocol)) {
            stream.send(1000, frame);

            assertThat(whenStill(stream.sent) * frame.length()).isLessThan(4 << 20);
        }
    }

    /** The count, once it has stopped rising. */
    private static int whenStill(AtomicInteger count) {
        AtomicInteger last = new AtomicInteger(-1);
        await().atMost(PATIENCE)
                .during(Duration.ofSeconds(1))
                .until(() -> last.getAndSet(count.get()) == count.get() && count.get() > 0);
        return count.get();
    }
}
