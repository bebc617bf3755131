package dev.venire.app.deployment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.Closer;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RealPostgres;
import dev.venire.testing.RealRedis;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.common.QuarkusTestResourceLifecycleManager;
import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusIntegrationTest;
import io.vertx.core.json.JsonObject;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** One pass through each part that a native image could break, against whichever artefact was built. */
@QuarkusIntegrationTest
@QuarkusTestResource(value = BlackBoxIT.Surroundings.class, restrictToAnnotatedClass = true)
class BlackBoxIT {
    /** The build gives the server this file's name, and this key, in its environment. */
    private static final Path CONFIGURATION = Path.of("target/black-box.yaml");

    private static final String KEY = "black-box";

    @TestHTTPResource("/")
    URI base;

    public static class Surroundings implements QuarkusTestResourceLifecycleManager {
        private final Closer parts = Closer.create();

        @Override
        public Map<String, String> start() {
            FakeProvider provider = new FakeProvider();
            RealRedis redis = new RealRedis();
            RealPostgres postgres = new RealPostgres();
            Stream.<Closeable>of(provider::close, redis::close, postgres::close).forEach(parts::register);
            Fixtures.write(CONFIGURATION, Fixtures.juries(provider, "") + redis.setting() + postgres.setting());
            return Map.of();
        }

        @Override
        public void stop() {
            try {
                parts.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    @Test
    void aGradeOverGrpcIsReadBackOverRest() throws Exception {
        ManagedChannel channel = ManagedChannelBuilder.forAddress("127.0.0.1", base.getPort())
                .usePlaintext()
                .intercept(VenireProcess.withKey(KEY))
                .build();
        try {
            GradeRequest request = Fixtures.request("", "Rayleigh.").toBuilder()
                    .setRequestId("r")
                    .mergeFrom(Fixtures.parse("{'metadata':{'a':[1,null]}}"))
                    .build();

            assertThat(GradingServiceGrpc.newBlockingStub(channel)
                            .grade(request)
                            .getScore())
                    .isEqualTo(1);
            assertThat(call("/v1/grades/r", null))
                    .contains("\"score\":1.0", "\"metadata\":{\"a\":[1,null]}", "Rayleigh.", "\"create_time\":\"2");
        } finally {
            channel.shutdownNow();
        }
    }

    @Test
    void aBatchRunsUnderARegisteredContract() throws Exception {
        call(
                "/v1/contracts",
                "{\"name\":\"c\",\"contract\":{\"criteria\":[{\"id\":\"a\",\"regex\":{\"pattern\":\"^4\"}},{\"id\":\"b\",\"requirement\":\"Is sure.\"}]}}");
        String batch = new JsonObject(call("/v1/batches", "{\"contract_name\":\"c\",\"submission\":{\"text\":\"5\"}}"))
                .getString("id");

        assertThat(call("/v1/batches/" + batch + "/results", null)).contains("\"score\":0.5");
        assertThat(call("/v1/grades?batch_id=" + batch, null)).contains("\"score\":0.5");
    }

    @Test
    void filesInOtherEncodingsAreImported() throws Exception {
        for (String charset : List.of("windows-1252", "UTF-16", "UTF-32")) {
            byte[] rubric = ((charset.equals("UTF-32") ? "\uFEFF" : "") + "- requirement: Names the café.")
                    .getBytes(Charset.forName(charset));

            assertThat(call(
                            "/v1/contracts/import",
                            JsonObject.of(
                                            "files",
                                            List.of(Map.of(
                                                    "data", Base64.getEncoder().encodeToString(rubric))))
                                    .encode()))
                    .contains("Names the café.");
        }
    }

    @Test
    void itDescribesItself() throws Exception {
        assertThat(call("/q/health/ready", null)).contains("UP");
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() ->
                        assertThat(call("/q/metrics", null)).contains("venire_redis_up 1", "venire_postgres_up 1"));
        assertThat(call("/q/openapi", null)).contains("CreateBatch");
    }

    private String call(String path, String body) throws Exception {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + base.getPort() + path))
                .header("authorization", "Bearer " + KEY);
        return VenireProcess.HTTP
                .send(
                        (body == null ? request : request.POST(HttpRequest.BodyPublishers.ofString(body))).build(),
                        HttpResponse.BodyHandlers.ofString())
                .body();
    }
}
