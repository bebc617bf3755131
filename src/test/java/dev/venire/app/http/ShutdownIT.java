package dev.venire.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.StreamClient;
import dev.venire.testing.StreamTestBase;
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

class ShutdownIT {
    private static final GradeRequest LARGE = StreamTestBase.echoing(8_000_000);

    @AutoClose
    private final FakeProvider provider = new FakeProvider();

    @Test
    void itWaitsForAnswersThatAreStillBeingSentAndNotForClientsThatLeft(@TempDir Path folder) throws Exception {
        try (VenireProcess server = VenireProcess.serve(folder, Fixtures.juries(provider, "") + "drain-timeout: 10m")) {
            InputStream rest = VenireProcess.HTTP
                    .send(
                            server.request("/v1/grade")
                                    .POST(HttpRequest.BodyPublishers.ofString(Fixtures.json(LARGE)))
                                    .build(),
                            HttpResponse.BodyHandlers.ofInputStream())
                    .body();
            StreamClient leaving = unread(server, 2);
            StreamClient slow = unread(server, 3);

            server.process().destroy();
            await().during(Duration.ofSeconds(3))
                    .atMost(StreamTestBase.PATIENCE)
                    .until(server.process()::isAlive);
            leaving.cancel();

            assertThat(slow.read().grades.get(1, TimeUnit.MINUTES)).hasSize(1);
            assertThat(new String(rest.readAllBytes(), UTF_8).length()).isGreaterThan(8_000_000);
            assertThat(server.result().err()).isEmpty();
        }
    }

    private static StreamClient unread(VenireProcess server, int gradesSoFar) {
        StreamClient client = new StreamClient(server.channel(), 1, i -> LARGE);
        await().atMost(StreamTestBase.PATIENCE).until(() -> server.metric("venire_grades_total") == gradesSoFar);
        return client;
    }
}
