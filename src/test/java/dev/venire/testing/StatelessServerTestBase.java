package dev.venire.testing;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.v1.GradeRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/**
 * Starts one server for the test class, with a 256 MB heap and no keys, database or Redis. After each test, the server
 * must have no work in progress and an empty log.
 */
public abstract class StatelessServerTestBase {
    public static final Duration TIMEOUT = Duration.ofSeconds(30);

    @AutoClose
    public static FakeProvider provider;

    @AutoClose
    public static VenireProcess server;

    @BeforeAll
    static void startServer(@TempDir Path folder) throws IOException {
        provider = new FakeProvider();
        server = VenireProcess.serve(folder, Fixtures.juries(provider, ""));
    }

    @BeforeEach
    void judgesVoteMet() {
        provider.answers(call -> verdict("MET"));
    }

    @AfterEach
    void nothingIsLeftBehind() throws Exception {
        await().atMost(TIMEOUT).untilAsserted(() -> {
            assertThat(provider.openCalls).hasValue(0);
            for (String gauge : List.of(
                    "venire_admitted_grades",
                    "venire_admitted_bytes",
                    "venire_queued_calls",
                    "venire_limiter_in_flight")) {
                assertThat(server.metric(gauge)).as(gauge).isZero();
            }
        });
        assertThat(server.log()).isEmpty();
    }

    /** A request that needs no judge, padded with metadata. Its grade repeats the metadata, so it is as large. */
    public static GradeRequest requestWithPadding(int bytes) {
        return Fixtures.parse(
                "{'contract':{'criteria':[{'id':'a','exact_match':{'reference':'4'}}]},'submission':{},'metadata':{'x':'"
                        + "x".repeat(bytes) + "'}}");
    }
}
