package dev.venire.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.not;
import static org.hamcrest.Matchers.oneOf;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import dev.venire.testing.Certificate;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RawGrpc;
import dev.venire.testing.RestSpec;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.grpc.Grpc;
import io.grpc.ManagedChannel;
import io.grpc.TlsChannelCredentials;
import io.grpc.reflection.v1.MutinyServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import io.restassured.specification.RequestSpecification;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.json.JsonObject;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

/** Who may call the server: API keys on every route and RPC, the public paths, and TLS. */
class AccessIT extends SharedServerTestBase {
    /** Values of the authorization header. The empty one stands for no header. */
    private static final List<String> WRONG_CREDENTIALS =
            List.of("", "Bearer", "Bearer wrong", "Bearer " + KEY + "x", KEY, basic(KEY + ":"), basic(KEY), "Basic !");

    @Test
    void everyRouteThatTheServerListsNeedsAKey() {
        JsonObject paths = new JsonObject(
                        server.given().when().get("/q/openapi").asString())
                .getJsonObject("paths")
                .put("/q/openapi", JsonObject.of("get", 1));

        assertThat(paths.fieldNames()).contains("/v1/grade", "/v1/batches/{id}/cancel");
        for (String path : paths.fieldNames()) {
            for (String method : paths.getJsonObject(path).fieldNames()) {
                String url = path.replaceAll("\\{\\w+}", "x");
                for (String wrong : WRONG_CREDENTIALS) {
                    givenAuthorization(wrong)
                            .when()
                            .request(method, url)
                            .then()
                            .onFailMessage(path + " with " + wrong)
                            .statusCode(401);
                }
                for (String right : List.of("bearer " + KEY, basic("anyone:" + OTHER_KEY))) {
                    givenAuthorization(right)
                            .when()
                            .request(method, url)
                            .then()
                            .onFailMessage(path)
                            .statusCode(oneOf(200, 400, 404))
                            .body(not(containsString("no such route")));
                }
            }
        }
    }

    @Test
    void everyRpcThatTheServerListsNeedsAKeyButHealth() throws Exception {
        List<String> methods = new ArrayList<>(List.of("grpc.reflection.v1.ServerReflection/ServerReflectionInfo"));
        for (var service : reflect(ServerReflectionRequest.newBuilder().setListServices(""))
                .getListServicesResponse()
                .getServiceList()) {
            FileDescriptorProto file = FileDescriptorProto.parseFrom(
                    reflect(ServerReflectionRequest.newBuilder().setFileContainingSymbol(service.getName()))
                            .getFileDescriptorResponse()
                            .getFileDescriptorProto(0));
            file.getService(0)
                    .getMethodList()
                    .forEach(method -> methods.add(service.getName() + "/" + method.getName()));
        }

        assertThat(methods).contains("venire.v1.BatchService/CreateBatch", "grpc.health.v1.Health/Check");
        for (String method : methods) {
            for (String wrong : WRONG_CREDENTIALS) {
                HttpClientRequest call = RawGrpc.open(server.port(), method);
                HttpClientResponse response = (wrong.isEmpty() ? call : call.putHeader("authorization", wrong))
                        .send(RawGrpc.framed(GradeRequest.getDefaultInstance()))
                        .toCompletionStage()
                        .toCompletableFuture()
                        .get(1, TimeUnit.MINUTES);
                assertThat(response.getHeader("grpc-status"))
                        .as(method)
                        .isEqualTo(method.startsWith("grpc.health") ? null : "16");
                call.reset(RawGrpc.CANCEL);
            }
            if (method.startsWith("venire")) {
                assertThat(RawGrpc.open(server.port(), method)
                                .putHeader("authorization", "Bearer " + KEY)
                                .send(Buffer.buffer(new byte[] {0, 0, 0, 0, 1, -1}))
                                .toCompletionStage())
                        .succeedsWithin(TIMEOUT)
                        .extracting(response -> response.getHeader("grpc-status"))
                        .as(method + " is served")
                        .isEqualTo(method.endsWith("GradeStream") ? null : "3");
            }
        }
    }

    @Test
    void onlyHealthAndMetricsArePublic() throws Exception {
        for (String path : List.of("/q/health/ready", "/q/health/live", "/q/metrics")) {
            RestSpec.given(server.port())
                    .when()
                    .get(path)
                    .then()
                    .onFailMessage(path)
                    .statusCode(200);
        }
        RestSpec.given(server.port()).when().get("/elsewhere").then().statusCode(401);
        // The JDK's client sends these paths as they are written, whereas REST Assured may normalise them.
        for (String path : List.of("/q/health/../../v1/grades", "/v1/grades/../../q/health", "//v1/grades")) {
            assertThat(server.send(HttpRequest.newBuilder(URI.create(server.url() + path)))
                            .statusCode())
                    .as(path)
                    .isEqualTo(401);
        }
    }

    @Test
    void anAddressBeyondLoopbackNeedsKeys() throws Exception {
        VenireProcess.Result result = VenireProcess.run(folder, "serve", "--host", "0.0.0.0", "--port", "0");

        assertThat(result.exitCode()).isEqualTo(2);
        assertThat(result.err()).hasLineCount(1).contains("VENIRE_API_KEYS", "auth: none");
    }

    @Test
    void tlsServesBothProtocolsAndTheCommand() throws Exception {
        String certificate = Certificate.generateIn(folder).file().toString();
        String tls = "tls: {certificate: certificate.pem, key: key.pem}";
        try (VenireProcess secure = VenireProcess.serve(folder, tls)) {
            ManagedChannel channel = Grpc.newChannelBuilder(
                            "localhost:" + secure.port(),
                            TlsChannelCredentials.newBuilder()
                                    .trustManager(new File(certificate))
                                    .build())
                    .build();
            String request =
                    "{'contract':{'criteria':[{'id':'a','exact_match':{'reference':'4'}}]},'submission':{'text':'4'}}";
            Fixtures.write(folder.resolve("requests.jsonl"), request.replace('\'', '"'));

            assertThat(GradingServiceGrpc.newBlockingStub(channel)
                            .grade(Fixtures.parse(request))
                            .getScore())
                    .isEqualTo(1);
            channel.shutdownNow();
            assertThat(VenireProcess.run(
                                    folder,
                                    "grade",
                                    "requests.jsonl",
                                    "--server",
                                    "https://localhost:" + secure.port(),
                                    "--ca-file",
                                    certificate)
                            .err())
                    .contains("needs a database; set `postgres`");
            assertThatThrownBy(() -> secure.given().when().get("/q/health/ready"))
                    .isInstanceOf(IOException.class);
        }
    }

    @Test
    void anEllipticCurveKeyServesBothVersionsOfHttp() throws Exception {
        Certificate certificate = Certificate.generateIn(folder, "ec -pkeyopt ec_paramgen_curve:P-256");
        try (VenireProcess secure = VenireProcess.serve(folder, "tls: {certificate: certificate.pem, key: key.pem}")) {
            URI ready = URI.create("https://localhost:" + secure.port() + "/q/health/ready");
            for (HttpClient.Version http : List.of(HttpClient.Version.HTTP_1_1, HttpClient.Version.HTTP_2)) {
                HttpResponse<String> response = HttpClient.newBuilder()
                        .sslContext(certificate.clientContext())
                        .version(http)
                        .build()
                        .send(
                                HttpRequest.newBuilder(ready).timeout(TIMEOUT).build(),
                                HttpResponse.BodyHandlers.ofString());

                assertThat(response.statusCode()).isEqualTo(200);
                assertThat(response.version()).isEqualTo(http);
            }
        }
    }

    private static RequestSpecification givenAuthorization(String value) {
        RequestSpecification request = RestSpec.given(server.port());
        return value.isEmpty() ? request : request.header("authorization", value);
    }

    private static ServerReflectionResponse reflect(ServerReflectionRequest.Builder request) {
        return MutinyServerReflectionGrpc.newMutinyStub(server.channel())
                .serverReflectionInfo(Multi.createFrom().item(request.build()))
                .toUni()
                .await()
                .atMost(TIMEOUT);
    }

    private static String basic(String credentials) {
        return "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8));
    }
}
