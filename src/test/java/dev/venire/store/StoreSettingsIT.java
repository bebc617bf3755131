package dev.venire.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.Certificate;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RealPostgres;
import dev.venire.testing.RealRedis;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Batch;
import dev.venire.v1.Grade;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The settings of the stores: passwords, best-effort traces, retention, and an address that cannot be reached. */
class StoreSettingsIT {
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    @TempDir
    Path folder;

    /** The server starts while both stores are down. */
    @Test
    void bestEffortNeedsNoDatabaseAndCountsWhatItDropsAndRetentionEmptiesTheDatabase() throws Exception {
        String request =
                "{\"contract\":{\"criteria\":[{\"id\":\"a\",\"exact_match\":{\"reference\":\"4\"}}]},\"submission\":{\"text\":\"4\"}}";
        String settings = "traces: best-effort\nretention: 15s\nredis: redis://127.0.0.1:" + RealRedis.freePort();
        try (RealPostgres postgres = stoppedPostgres();
                VenireProcess server = VenireProcess.serve(folder, postgres.configLine() + settings)) {
            server.given().when().get("/q/health/ready").then().statusCode(200);
            server.given().body(request).when().post("/v1/grade").then().statusCode(200);
            server.given().body(request).when().post("/v1/batches").then().statusCode(503);
            assertThat(server.metric("venire_postgres_up")).isZero();
            await().atMost(TIMEOUT).until(() -> server.metric("venire_dropped_traces_total") == 1);

            postgres.start();

            await().atMost(TIMEOUT).until(() -> server.metric("venire_postgres_up") == 1);
            Batch batch = server.postMessage("/v1/batches", request, Batch.getDefaultInstance());
            assertThat(server.getGrades("/v1/batches/" + batch.getId() + "/results"))
                    .hasSize(1);
            server.given().body(request).when().post("/v1/grade").then().statusCode(200);
            await().atMost(TIMEOUT).until(() -> postgres.count("grade") == 2);
            postgres.execute("update grade set created_at = now() - interval '1 minute'");
            postgres.execute("update batch set updated_at = now() - interval '1 minute'");
            postgres.execute("update contract set used_at = now() - interval '2 hours'");

            await().atMost(TIMEOUT)
                    .until(() -> postgres.count("grade") + postgres.count("batch") + postgres.count("contract") == 0);

            postgres.stop();
            assertThat(server.postMessage(
                                    "/v1/grade",
                                    request.replaceFirst("\\{", "{\"request_id\":\"r\","),
                                    Grade.getDefaultInstance())
                            .getScore())
                    .isEqualTo(1);
            await().atMost(TIMEOUT).until(() -> server.metric("venire_dropped_traces_total") == 2);
        }
    }

    private static RealPostgres stoppedPostgres() throws IOException {
        RealPostgres postgres = new RealPostgres();
        postgres.stop();
        return postgres;
    }

    /** It goes by way of a sentinel, and with the statements for a pooler, so that the native binary runs both. */
    @Test
    void bothStoresTakeAHostNameAndAPassword() throws Exception {
        try (FakeProvider provider = new FakeProvider();
                RealPostgres postgres = new RealPostgres();
                RealRedis redis = new RealRedis();
                RealRedis sentinel = RealRedis.sentinel(folder)) {
            postgres.addUser("venire", "sésame");
            postgres.enableTls(Certificate.generateIn(folder));
            redis.command("ACL SETUSER venire on >p@ss+word ~* +@all");
            sentinel.command("SENTINEL MONITOR main 127.0.0.1 " + redis.port() + " 1");
            String yaml = Fixtures.juries(provider, "requests-per-minute: 6000, tokens-per-minute: 60000000")
                    + """
                    postgres: postgresql://venire:%%s@localhost:%d/postgres?sslmode=require&pgbouncer=true
                    redis: redis://venire:p%%%%40ss+word@localhost:%d/2
                    spending-cap: {per-day: 1}
                    """.formatted(postgres.port(), sentinel.port());

            try (VenireProcess refused = VenireProcess.launch(folder, yaml.formatted("wrong"), Map.of(), 0);
                    VenireProcess server = VenireProcess.serve(folder, yaml.formatted("s%C3%A9same"))) {
                await().atMost(TIMEOUT).until(() -> server.metric("venire_redis_up") == 1);
                server.postMessage(
                        "/v1/grade", Fixtures.json(Fixtures.request("one", "text")), Grade.getDefaultInstance());

                assertThat(server.getGrades("/v1/export")).hasSize(1);
                assertThat(postgres.count("grade")).isEqualTo(1);
                assertThat(server.metric("venire_postgres_up")).isEqualTo(1);
                assertThat(redis.command("CLIENT LIST")).containsPattern("db=2 .* user=venire");
                await().atMost(TIMEOUT)
                        .untilAsserted(() ->
                                assertThat(redis.command("SELECT 2\r\nKEYS *")).contains("vote", "quota", "spen"));
                assertThat(refused.result().err()).hasLineCount(1).contains("password authentication failed");
            }
        }
    }

    @Test
    void aDatabaseThatCannotBeReachedStopsStartUpWithOneLine() throws Exception {
        try (VenireProcess server = VenireProcess.launch(
                folder,
                "postgres: postgresql://me:hunter2@127.0.0.1:" + RealRedis.freePort() + "/venire",
                Map.of(),
                0)) {
            assertThat(server.result().exitCode()).isEqualTo(2);
            assertThat(server.log())
                    .hasLineCount(1)
                    .startsWith("venire: postgres: cannot be used")
                    .doesNotContain("hunter2");
        }
    }
}
