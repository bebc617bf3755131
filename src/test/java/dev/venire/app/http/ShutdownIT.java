package dev.venire.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.StatelessServerTestBase;
import dev.venire.testing.StreamClient;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.GradeRequest;
import java.io.InputStream;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a server waits for when it is told to stop. */
class ShutdownIT {
    private static final GradeRequest LARGE = StatelessServerTestBase.requestWithPadding(8_000_000);

    @AutoClose
    private final FakeProvider provider = new FakeProvider();

    @Test
    void itWaitsForAnswersThatAreStillBeingSentAndNotForClientsThatLeft(@TempDir Path folder) throws Exception {
        try (VenireProcess server = VenireProcess.serve(folder, Fixtures.juries(provider, "") + "drain-timeout: 10m")) {
            InputStream unreadRestBody = VenireProcess.HTTP
                    .send(
                            server.request("/v1/grade")
                                    .POST(HttpRequest.BodyPublishers.ofString(Fixtures.json(LARGE)))
                                    .build(),
                            HttpResponse.BodyHandlers.ofInputStream())
                    .body();
            StreamClient leaving = startWithoutReading(server, 2);
            StreamClient slow = startWithoutReading(server, 3);

            server.process().destroy();
            await().during(Duration.ofSeconds(3))
                    .atMost(StatelessServerTestBase.TIMEOUT)
                    .until(server.process()::isAlive);
            leaving.cancel();

            // The stream ends as UNAVAILABLE if the server was stopped before it had read the client's half-close.
            slow.read().grades.exceptionally(unavailable -> null).get(1, TimeUnit.MINUTES);
            assertThat(slow.received).hasSize(1);
            assertThat(new String(unreadRestBody.readAllBytes(), UTF_8).length())
                    .isGreaterThan(8_000_000);
            assertThat(server.result().err()).isEmpty();
        }
    }

    /** Sends one large request, and waits until the server has graded it. */
    private static StreamClient startWithoutReading(VenireProcess server, int expectedGrades) {
        StreamClient client = new StreamClient(server.channel(), 1, i -> LARGE);
        await().atMost(StatelessServerTestBase.TIMEOUT)
                .until(() -> server.metric("venire_grades_total") == expectedGrades);
        return client;
    }
}
