package dev.venire.app.http;

import static dev.venire.testing.FakeProvider.verdict;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RawGrpc;
import dev.venire.testing.RawPost;
import dev.venire.testing.StatelessServerTestBase;
import dev.venire.v1.GradingServiceGrpc;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import java.net.Socket;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** When a client cancels, disconnects or passes its deadline, the server stops the judge calls that it started. */
class CancellationIT extends StatelessServerTestBase {
    @Test
    void aMassCancellationEndsEveryCallAndKeepsTheConnection() throws Exception {
        provider.answers(call -> call.prompt().contains("stays") ? verdict("MET") : FakeProvider.stall());
        var grpc = GradingServiceGrpc.newFutureStub(server.channel());
        var rollouts = IntStream.range(0, 2000)
                .mapToObj(i -> grpc.grade(Fixtures.request("", "rollout " + i)))
                .toList();
        await().atMost(TIMEOUT).until(() -> server.metric("venire_admitted_grades") == 2000);
        var survivor = grpc.grade(Fixtures.request("", "stays"));

        rollouts.forEach(call -> call.cancel(true));

        assertThat(survivor.get(1, TimeUnit.MINUTES).getPassed()).isTrue();
    }

    @Test
    void aLostConnectionEndsItsCalls() throws Exception {
        provider.answers(call -> FakeProvider.stall());
        HttpClientRequest stream =
                RawGrpc.open(server.port(), "GradingService/GradeStream").setChunked(true);
        stream.write(RawGrpc.framed(Fixtures.request("one", "streamed")));
        String body = Fixtures.json(Fixtures.request("one", "over REST"));
        try (Socket unused = RawPost.complete(server, "/v1/grade", body)) {
            await().atMost(TIMEOUT).until(() -> provider.openCalls.get() == 2);
        }
        RawGrpc.dropConnection(stream);

        await().atMost(TIMEOUT)
                .untilAsserted(() -> assertThat(provider.openCalls).hasValue(0));
    }

    @Test
    void aClientThatLeavesWhileItIsHeldBackIsNoticed() throws Exception {
        provider.answers(call -> FakeProvider.stall());
        String lines = IntStream.range(0, 400)
                .mapToObj(i -> Fixtures.json(Fixtures.request("", "held " + i)) + "\n")
                .collect(joining());
        try (Socket unused = RawPost.partial(server, "/v1/grade/stream", 999_999, lines)) {
            await().atMost(TIMEOUT).until(() -> provider.openCalls.get() == 64);
        }

        await().atMost(TIMEOUT)
                .untilAsserted(() -> assertThat(provider.openCalls).hasValue(0));
    }

    @Test
    void theServerEnforcesADeadlineThatTheClientDoesNot() {
        provider.answers(call -> FakeProvider.stall());
        Future<HttpClientResponse> response = RawGrpc.open(server.port(), "GradingService/Grade")
                .putHeader("grpc-timeout", "300m")
                .send(RawGrpc.framed(Fixtures.request("", "late")));

        assertThat(response.toCompletionStage())
                .succeedsWithin(TIMEOUT)
                .extracting(late -> late.getHeader("grpc-status"))
                .isEqualTo("4");
    }

    /** The state in which a reset finds a stream depends on timing, so the test resets many on a busy server. */
    @ParameterizedTest
    @EnumSource
    void aResetIsQuietWhateverIsStillUnread(RawStream.Protocol protocol) {
        Buffer frame = protocol.pack(requestWithPadding(0), 20);
        Random random = new Random(1);
        for (int round = 0; round < 3; round++) {
            CompletableFuture<?>[] resets = new CompletableFuture<?>[100];
            for (int i = 0; i < resets.length; i++) {
                RawStream stream = new RawStream(server.port(), protocol);
                resets[i] = stream.resetAfter(random.nextInt(20_000));
                stream.send(100, frame);
            }
            assertThat(CompletableFuture.allOf(resets)).succeedsWithin(TIMEOUT);
        }
    }
}
