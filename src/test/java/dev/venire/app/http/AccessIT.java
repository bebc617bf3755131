package dev.venire.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import dev.venire.testing.BareGrpc;
import dev.venire.testing.Certificate;
import dev.venire.testing.Fixtures;
import dev.venire.testing.ServiceTestBase;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import io.grpc.Grpc;
import io.grpc.ManagedChannel;
import io.grpc.TlsChannelCredentials;
import io.grpc.reflection.v1.MutinyServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import io.smallrye.mutiny.Multi;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.json.JsonObject;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class AccessIT extends ServiceTestBase {
    private static final List<String> WRONG =
            List.of("", "Bearer", "Bearer wrong", "Bearer " + KEY + "x", KEY, basic(KEY + ":"), basic(KEY), "Basic !");

    @Test
    void everyRouteThatTheServerListsNeedsAKey() throws Exception {
        JsonObject paths = new JsonObject(server.get("/q/openapi").body())
                .getJsonObject("paths")
                .put("/q/openapi", JsonObject.of("get", 1));

        assertThat(paths.fieldNames()).contains("/v1/grade", "/v1/batches/{id}/cancel");
        for (String path : paths.fieldNames()) {
            for (String method : paths.getJsonObject(path).fieldNames()) {
                Supplier<HttpRequest.Builder> call =
                        () -> HttpRequest.newBuilder(URI.create(server.url() + path.replaceAll("\\{\\w+}", "x")))
                                .method(method.toUpperCase(Locale.ROOT), HttpRequest.BodyPublishers.noBody());
                for (String wrong : WRONG) {
                    assertThat(server.send(
                                            wrong.isEmpty()
                                                    ? call.get()
                                                    : call.get().header("authorization", wrong))
                                    .statusCode())
                            .as(path + " with " + wrong)
                            .isEqualTo(401);
                }
                for (String right : List.of("bearer " + KEY, basic("anyone:" + OTHER_KEY))) {
                    HttpResponse<String> response = server.send(call.get().header("authorization", right));
                    assertThat(response.statusCode()).as(path).isIn(200, 400, 404);
                    assertThat(response.body()).doesNotContain("no such route");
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
            for (String wrong : WRONG) {
                HttpClientRequest call = BareGrpc.open(server.port(), method);
                HttpClientResponse response = (wrong.isEmpty() ? call : call.putHeader("authorization", wrong))
                        .send(BareGrpc.framed(GradeRequest.getDefaultInstance()))
                        .toCompletionStage()
                        .toCompletableFuture()
                        .get(1, TimeUnit.MINUTES);
                assertThat(response.getHeader("grpc-status"))
                        .as(method)
                        .isEqualTo(method.startsWith("grpc.health") ? null : "16");
                call.reset(8);
            }
            if (method.startsWith("venire")) {
                assertThat(BareGrpc.open(server.port(), method)
                                .putHeader("authorization", "Bearer " + KEY)
                                .send(Buffer.buffer(new byte[] {0, 0, 0, 0, 1, -1}))
                                .toCompletionStage())
                        .succeedsWithin(PATIENCE)
                        .extracting(response -> response.getHeader("grpc-status"))
                        .as(method + " is served")
                        .isEqualTo(method.endsWith("GradeStream") ? null : "3");
            }
        }
    }

    @Test
    void onlyHealthAndMetricsArePublic() throws Exception {
        Map<String, Integer> statuses = Map.of(
                "/q/health/ready",
                200,
                "/q/health/live",
                200,
                "/q/metrics",
                200,
                "/q/health/../../v1/grades",
                401,
                "/v1/grades/../../q/health",
                401,
                "//v1/grades",
                401,
                "/elsewhere",
                401);
        for (var expected : statuses.entrySet()) {
            assertThat(server.send(HttpRequest.newBuilder(URI.create(server.url() + expected.getKey())))
                            .statusCode())
                    .as(expected.getKey())
                    .isEqualTo(expected.getValue());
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
        String certificate = Certificate.in(folder).file().toString();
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
            assertThatThrownBy(() -> secure.get("/q/health/ready")).isInstanceOf(IOException.class);
        }
    }

    private static ServerReflectionResponse reflect(ServerReflectionRequest.Builder request) {
        return MutinyServerReflectionGrpc.newMutinyStub(server.channel())
                .serverReflectionInfo(Multi.createFrom().item(request.build()))
                .toUni()
                .await()
                .atMost(PATIENCE);
    }

    private static String basic(String credentials) {
        return "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8));
    }
}
