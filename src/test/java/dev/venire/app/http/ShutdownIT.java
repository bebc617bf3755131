package dev.venire.app.http;

import static dev.venire.testing.FakeProvider.verdict;
import static dev.venire.testing.StatelessServerTestBase.TIMEOUT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RawGrpc;
import dev.venire.testing.StatelessServerTestBase;
import dev.venire.testing.StreamClient;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.vertx.core.http.HttpClientRequest;
import java.io.InputStream;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a server waits for when it is told to stop. A server can stop only once, so one test has all the clients. */
class ShutdownIT {
    private static final GradeRequest LARGE = StatelessServerTestBase.requestWithPadding(8_000_000);
    private static final GradeRequest THREE_CALLS = Fixtures.request("thrice", "held");

    /** A stream may have 64 judge calls open. So it takes one more of these, and does not read on to see its end. */
    private static final int FULL_WINDOW = 21;

    @AutoClose
    private final FakeProvider provider = new FakeProvider();

    @AutoClose
    private VenireProcess server;

    @Test
    void itWaitsUntilEveryAnswerHasArrivedAndNotForClientsThatLeft(@TempDir Path folder) throws Exception {
        CompletableFuture<Void> judgesAnswer = new CompletableFuture<>();
        provider.answers(call -> verdict("MET").heldUntil(judgesAnswer));
        server = VenireProcess.serve(folder, Fixtures.juries(provider, "max-concurrency: 4") + "drain-timeout: 10m");
        InputStream unreadRestBody = VenireProcess.HTTP
                .send(post("/v1/grade", Fixtures.json(LARGE)), HttpResponse.BodyHandlers.ofInputStream())
                .body();
        StreamClient leaving = startWithoutReading(2);
        StreamClient slow = startWithoutReading(3);
        CompletionStage<String> ended = grpcStatusOfStream(FULL_WINDOW + 1, true);
        CompletionStage<String> leftOpen = grpcStatusOfStream(1, false);
        CompletionStage<String> partlyTaken = grpcStatusOfStream(FULL_WINDOW + 2, true);
        CompletableFuture<HttpResponse<String>> endedNdjson = VenireProcess.HTTP.sendAsync(
                post("/v1/grade/stream", (Fixtures.json(THREE_CALLS) + "\n").repeat(FULL_WINDOW + 1)),
                HttpResponse.BodyHandlers.ofString());

        try (RawHttp2 distant = new RawHttp2(server.port())) {
            distant.grade(1, "held");
            await().atMost(TIMEOUT).until(() -> server.metric("venire_admitted_grades") == 3 * FULL_WINDOW + 2);

            server.process().destroy();
            assertNewCallsAreSentElsewhere();
            judgesAnswer.complete(null);

            assertThat(ended).succeedsWithin(TIMEOUT).isEqualTo("0");
            assertThat(leftOpen).succeedsWithin(TIMEOUT).isEqualTo("14");
            assertThat(partlyTaken).succeedsWithin(TIMEOUT).isEqualTo("14");
            assertThat(endedNdjson.get(1, TimeUnit.MINUTES).body().lines())
                    .hasSize(FULL_WINDOW + 1)
                    .allMatch(line -> line.contains("GRADED"));

            assertStaysAlive();
            leaving.cancel();
            assertThat(slow.read().grades.get(1, TimeUnit.MINUTES)).hasSize(1);
            assertThat(new String(unreadRestBody.readAllBytes(), UTF_8).length())
                    .isGreaterThan(8_000_000);

            // Every answer has now been written, but the server cannot know that this client has its own.
            assertThat(distant.readGrade(1).getPassed()).isTrue();
            byte[] ping = distant.readUntil(RawHttp2.PING, 0);
            assertStaysAlive();
            distant.answerPing(ping);

            assertThat(server.result().err().lines())
                    .satisfiesExactly(
                            start -> assertThat(start)
                                    .containsPattern("INFO +Drain started: [12] calls?, 6 streams and .* up to 600 s"),
                            end -> assertThat(end).containsPattern("INFO +Drain finished in [\\d.]+ s"));
        }
    }

    private void assertNewCallsAreSentElsewhere() throws Exception {
        await().atMost(TIMEOUT).until(() -> server.get("/q/health/ready").statusCode() == 503);

        HttpResponse<String> refused = server.post("/v1/grade", "{}");
        assertThat(refused.statusCode()).isEqualTo(503);
        assertThat(refused.headers().firstValue("connection")).hasValue("close");
        assertThatThrownBy(() ->
                        GradingServiceGrpc.newBlockingStub(server.channel()).grade(THREE_CALLS))
                .hasMessageStartingWith("UNAVAILABLE: this replica is shutting down");
        assertThat(server.metric("venire_errors_total{code=\"UNAVAILABLE\",protocol=\"rest\"}"))
                .isOne();
        assertThat(server.metric("venire_errors_total{code=\"UNAVAILABLE\",protocol=\"grpc\"}"))
                .isOne();
    }

    private void assertStaysAlive() {
        await().during(Duration.ofSeconds(1)).atMost(TIMEOUT).until(server.process()::isAlive);
    }

    /** Sends one large request, and waits until the server has graded it. */
    private StreamClient startWithoutReading(int expectedGrades) {
        StreamClient client = new StreamClient(server.channel(), 1, i -> LARGE);
        await().atMost(TIMEOUT).until(() -> server.metric("venire_grades_total") == expectedGrades);
        return client;
    }

    /** Sends the requests, and the stream's end if it has one, in a single frame. */
    private CompletionStage<String> grpcStatusOfStream(int requests, boolean end) {
        HttpClientRequest call =
                RawGrpc.open(server.port(), "GradingService/GradeStream").setChunked(true);
        CompletionStage<String> status = call.response()
                .compose(response -> response.body().map(body -> response.getTrailer("grpc-status")))
                .toCompletionStage();
        if (end) {
            call.end(RawStream.Protocol.GRPC.pack(THREE_CALLS, requests));
        } else {
            call.write(RawStream.Protocol.GRPC.pack(THREE_CALLS, requests));
        }
        return status;
    }

    private HttpRequest post(String path, String body) {
        return server.request(path)
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build();
    }
}
