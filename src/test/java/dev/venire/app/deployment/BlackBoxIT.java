package dev.venire.app.deployment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hamcrest.Matchers.containsString;

import com.google.common.io.Closer;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RealPostgres;
import dev.venire.testing.RealRedis;
import dev.venire.testing.RestSpec;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.common.QuarkusTestResourceLifecycleManager;
import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusIntegrationTest;
import io.restassured.specification.RequestSpecification;
import io.vertx.core.json.JsonObject;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Exercises each feature that a native image could break, on whichever artefact was built: the jar or the image. */
@QuarkusIntegrationTest
@QuarkusTestResource(value = BlackBoxIT.BackingServices.class, restrictToAnnotatedClass = true)
class BlackBoxIT {
    /** {@code pom.xml} passes this path and the key below to the server, in its environment. */
    private static final Path CONFIGURATION = Path.of("target/black-box.yaml");

    private static final String KEY = "black-box";

    @TestHTTPResource("/")
    URI base;

    public static class BackingServices implements QuarkusTestResourceLifecycleManager {
        private final Closer closer = Closer.create();

        @Override
        public Map<String, String> start() {
            FakeProvider provider = new FakeProvider();
            RealRedis redis = new RealRedis();
            RealPostgres postgres = new RealPostgres();
            Stream.<Closeable>of(provider::close, redis::close, postgres::close).forEach(closer::register);
            Fixtures.write(CONFIGURATION, Fixtures.juries(provider, "") + redis.configLine() + postgres.configLine());
            return Map.of();
        }

        @Override
        public void stop() {
            try {
                closer.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    @Test
    void aGradeOverGrpcIsReadBackOverRest() {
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
            given().when()
                    .get("/v1/grades/r")
                    .then()
                    .body(
                            containsString("\"score\":1.0"),
                            containsString("\"metadata\":{\"a\":[1,null]}"),
                            containsString("Rayleigh."),
                            containsString("\"create_time\":\"2"));
        } finally {
            channel.shutdownNow();
        }
    }

    @Test
    void aBatchRunsUnderARegisteredContract() {
        String contract =
                "{\"name\":\"c\",\"contract\":{\"criteria\":[{\"id\":\"a\",\"regex\":{\"pattern\":\"^4\"}},{\"id\":\"b\",\"requirement\":\"Is sure.\"}]}}";
        given().body(contract).when().post("/v1/contracts").then().statusCode(200);
        String batch = given().body("{\"contract_name\":\"c\",\"submission\":{\"text\":\"5\"}}")
                .when()
                .post("/v1/batches")
                .path("id");

        given().when().get("/v1/batches/{id}/results", batch).then().body(containsString("\"score\":0.5"));
        given().when().get("/v1/grades?batch_id=" + batch).then().body(containsString("\"score\":0.5"));
    }

    @Test
    void filesInOtherEncodingsAreImported() {
        for (String charset : List.of("windows-1252", "UTF-16", "UTF-32")) {
            byte[] rubric = ((charset.equals("UTF-32") ? "\uFEFF" : "") + "- requirement: Names the café.")
                    .getBytes(Charset.forName(charset));
            JsonObject file = JsonObject.of("data", Base64.getEncoder().encodeToString(rubric));

            given().body(JsonObject.of("files", List.of(file)).encode())
                    .when()
                    .post("/v1/contracts/import")
                    .then()
                    .body(containsString("Names the café."));
        }
    }

    @Test
    void itDescribesItself() {
        given().when().get("/q/health/ready").then().body(containsString("UP"));
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> given().when()
                        .get("/q/metrics")
                        .then()
                        .body(containsString("venire_redis_up 1"), containsString("venire_postgres_up 1")));
        given().when().get("/q/openapi").then().body(containsString("CreateBatch"));
    }

    private RequestSpecification given() {
        return RestSpec.given(base.getPort(), KEY);
    }
}
