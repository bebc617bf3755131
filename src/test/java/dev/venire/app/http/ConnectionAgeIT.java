package dev.venire.app.http;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.VenireProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A connection that has reached {@code max-connection-age} is sent a GOAWAY, and loses none of its calls. */
class ConnectionAgeIT {
    @Test
    void aCallThatCrossesTheGoAwayIsAnsweredAndSoAreThoseBesideIt(@TempDir Path folder) throws Exception {
        CompletableFuture<Void> crossed = new CompletableFuture<>();
        try (FakeProvider provider = new FakeProvider();
                VenireProcess server =
                        VenireProcess.serve(folder, Fixtures.juries(provider, "") + "max-connection-age: 1ms");
                RawHttp2 client = new RawHttp2(server.port())) {
            provider.answers(
                    call -> call.prompt().contains("held") ? verdict("MET").heldUntil(crossed) : verdict("MET"));
            client.grade(1, "held");
            await().atMost(Duration.ofMinutes(1)).until(() -> provider.openCalls.get() == 1);
            client.grade(3, "on an old connection");
            client.readUntil(RawHttp2.GO_AWAY, 0);

            client.grade(5, "crossing");
            assertThat(client.readGrade(5).getPassed()).isTrue();
            crossed.complete(null);

            assertThat(client.readGrade(1).getPassed()).isTrue();
            await().atMost(Duration.ofMinutes(1))
                    .untilAsserted(
                            () -> assertThat(server.get("/v1/none").headers().firstValue("connection"))
                                    .as("HTTP/1.1 has this header in place of a GOAWAY")
                                    .hasValue("close"));
        }
    }
}
