package dev.venire.app.http;

import static dev.venire.testing.FakeProvider.verdict;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.BareGrpc;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.StreamTestBase;
import dev.venire.v1.GradingServiceGrpc;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Clients that cancel, leave or run out of time. */
class CancellationIT extends StreamTestBase {
    @Test
    void aMassCancellationEndsEveryCallAndKeepsTheConnection() throws Exception {
        provider.answers(call -> call.prompt().contains("stays") ? verdict("MET") : FakeProvider.stall());
        var grpc = GradingServiceGrpc.newFutureStub(server.channel());
        var step = IntStream.range(0, 2000)
                .mapToObj(i -> grpc.grade(Fixtures.request("", "rollout " + i)))
                .toList();
        await().atMost(PATIENCE).until(() -> server.metric("venire_admitted_grades") == 2000);
        var survivor = grpc.grade(Fixtures.request("", "stays"));

        step.forEach(call -> call.cancel(true));

        assertThat(survivor.get(1, TimeUnit.MINUTES).getPassed()).isTrue();
    }

    @Test
    void aLostConnectionEndsItsCalls() throws Exception {
        provider.answers(call -> FakeProvider.stall());
        HttpClientRequest stream =
                BareGrpc.open(server.port(), "GradingService/GradeStream").setChunked(true);
        stream.write(BareGrpc.framed(Fixtures.request("one", "streamed")));
        String body = Fixtures.json(Fixtures.request("one", "over REST"));
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
            socket.getOutputStream()
                    .write("POST /v1/grade HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n%s"
                            .formatted(body.length(), body)
                            .getBytes(UTF_8));
            await().atMost(PATIENCE).until(() -> provider.open.get() == 2);
        }
        BareGrpc.sever(stream);

        await().atMost(PATIENCE).untilAsserted(() -> assertThat(provider.open).hasValue(0));
    }

    @Test
    void aClientThatLeavesWhileItIsHeldBackIsNoticed() throws Exception {
        provider.answers(call -> FakeProvider.stall());
        String lines = IntStream.range(0, 400)
                .mapToObj(i -> Fixtures.json(Fixtures.request("", "held " + i)) + "\n")
                .collect(joining());
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
            socket.getOutputStream()
                    .write(("POST /v1/grade/stream HTTP/1.1\r\nHost: x\r\nContent-Length: 999999\r\n\r\n" + lines)
                            .getBytes(UTF_8));
            await().atMost(PATIENCE).until(() -> provider.open.get() == 64);
        }

        await().atMost(PATIENCE).untilAsserted(() -> assertThat(provider.open).hasValue(0));
    }

    @Test
    void theServerEnforcesADeadlineThatTheClientDoesNot() {
        provider.answers(call -> FakeProvider.stall());
        Future<HttpClientResponse> response = BareGrpc.open(server.port(), "GradingService/Grade")
                .putHeader("grpc-timeout", "300m")
                .send(BareGrpc.framed(Fixtures.request("", "late")));

        assertThat(response.toCompletionStage())
                .succeedsWithin(PATIENCE)
                .extracting(late -> late.getHeader("grpc-status"))
                .isEqualTo("4");
    }

    /** What a reset meets is a matter of timing, so there are many, on a server that is kept busy. */
    @ParameterizedTest
    @EnumSource
    void aResetIsQuietWhateverIsStillUnread(BareStream.Protocol protocol) {
        Buffer frame = protocol.pack(echoing(0), 20);
        Random random = new Random(1);
        for (int round = 0; round < 10; round++) {
            CompletableFuture<?>[] resets = new CompletableFuture<?>[100];
            for (int i = 0; i < resets.length; i++) {
                BareStream stream = new BareStream(server.port(), protocol);
                resets[i] = stream.resetAfter(random.nextInt(20_000));
                stream.send(100, frame);
            }
            assertThat(CompletableFuture.allOf(resets)).succeedsWithin(PATIENCE);
        }
    }
}
