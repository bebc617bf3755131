package dev.venire.app.http;

import static dev.venire.testing.Fixtures.WAR_REQUEST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;

import com.google.protobuf.Any;
import com.google.rpc.BadRequest;
import com.google.rpc.ErrorInfo;
import dev.venire.support.json.ProtoJson;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.StatelessServerTestBase;
import dev.venire.v1.CompareRequest;
import dev.venire.v1.Comparison;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import dev.venire.v1.Submission;
import grpc.health.v1.HealthGrpc;
import grpc.health.v1.HealthOuterClass.HealthCheckRequest;
import grpc.health.v1.HealthOuterClass.HealthCheckResponse;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.protobuf.StatusProto;
import io.grpc.reflection.v1.MutinyServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.restassured.response.ValidatableResponse;
import io.smallrye.mutiny.Multi;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** REST and gRPC share one port, give the same grades and have the same size limit. */
class BothProtocolsIT extends StatelessServerTestBase {
    private final GradingServiceGrpc.GradingServiceBlockingStub grpc =
            GradingServiceGrpc.newBlockingStub(server.channel());

    @Test
    void restAndGrpcGiveTheSameGrade() {
        ValidatableResponse rest =
                server.given().body(WAR_REQUEST).when().post("/v1/grade").then();
        Grade replay = grpc.grade(Fixtures.parse(WAR_REQUEST));

        rest.statusCode(200)
                .body("request_id", equalTo("r1"))
                .body("task_id", equalTo("t"))
                .body("status", equalTo("GRADED"))
                .body("score", equalTo(1.0))
                .body("raw_score", equalTo(100.0))
                .body("passed", equalTo(true))
                .body("metadata", equalTo(Map.of("step", 3)))
                .body("criteria[0].extracted", equalTo("1945"))
                .body("criteria[1].escalated", equalTo(false))
                .body("criteria[1].decided_by", equalTo("compact"))
                .body("contract_hash", equalTo(replay.getContractHash()));
        assertThat(replay.getScore()).isEqualTo(1);
        assertThat(replay.getUsage().getCacheHits()).isEqualTo(4);
    }

    @Test
    void restAndGrpcGiveTheSameComparison() throws Exception {
        provider.answers(call -> {
            boolean betterIsFirst =
                    call.prompt().indexOf("\nRayleigh.") < call.prompt().indexOf("\nMagic.");
            return FakeProvider.text(
                    JsonObject.of("reason", "Because.", "winner", betterIsFirst ? "A" : "B", "confidence", 0.9)
                            .encode());
        });
        CompareRequest request = CompareRequest.newBuilder()
                .setContract(Fixtures.request("", "").getContract())
                .setA(Submission.newBuilder().setText("Magic."))
                .setB(Submission.newBuilder().setText("Rayleigh."))
                .build();

        assertThat(List.of(
                        server.postMessage("/v1/compare", Fixtures.json(request), Comparison.getDefaultInstance()),
                        grpc.compare(request)))
                .extracting(Comparison::getWinner, Comparison::getConfidence)
                .containsOnly(tuple(Comparison.Winner.B, 0.9));
    }

    @Test
    void anErrorNamesItsFieldAndItsReasonOverBoth() throws Exception {
        GradeRequest request = Fixtures.parse(
                "{'contract':{'criteria':[{'id':'a','math':{}}]},'reference_answer':'2+','submission':{}}");

        String field = server.given()
                .body(Fixtures.json(request))
                .post("/v1/grade")
                .then()
                .statusCode(400)
                .body("invalid_reason", equalTo("BAD_LABEL"))
                .body("field", containsString("reference"))
                .extract()
                .path("field");
        List<Any> details = StatusProto.fromThrowable(catchThrowable(() -> grpc.grade(request)))
                .getDetailsList();

        assertThat(details.get(0).unpack(BadRequest.class).getFieldViolations(0).getField())
                .isEqualTo(field);
        assertThat(details.get(1).unpack(ErrorInfo.class).getReason()).isEqualTo("BAD_LABEL");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "application/json; charset=UTF-8",
                "text/plain; charset=windows-1252",
                "application/json; charset=Shift_JIS"
            })
    void aCharsetInTheContentTypeIsNoObstacle(String contentType) throws Exception {
        HttpResponse<String> response = server.send(server.request("/v1/grade")
                .header("content-type", contentType)
                .POST(HttpRequest.BodyPublishers.ofString(WAR_REQUEST.replace("Japan", contentType))));

        assertThat(response.body()).contains("\"score\":1.0");
    }

    @Test
    void aMessageIsLimitedTo16MiB() throws Exception {
        GradeRequest large = Fixtures.request("one", "x".repeat(15 << 20));
        GradeRequest tooLarge = Fixtures.request("one", "x".repeat(17 << 20));
        byte[] body = ProtoJson.write(tooLarge);

        assertThat(grpc.grade(large).getScore()).isEqualTo(1);
        server.given()
                .body(Fixtures.json(large))
                .when()
                .post("/v1/grade")
                .then()
                .statusCode(200);
        server.given()
                .body(Fixtures.json(tooLarge))
                .when()
                .post("/v1/grade")
                .then()
                .statusCode(413);
        // The JDK's client sends a stream in chunks, so the server cannot tell the size from a Content-Length.
        assertThat(server.send(server.request("/v1/grade")
                                .POST(HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body))))
                        .statusCode())
                .isEqualTo(413);
        assertThatThrownBy(() -> grpc.grade(tooLarge))
                .isInstanceOfSatisfying(
                        StatusRuntimeException.class,
                        e -> assertThat(e.getStatus().getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED));
    }

    @Test
    void healthAndReflectionShareThePort() {
        var services = MutinyServerReflectionGrpc.newMutinyStub(server.channel())
                .serverReflectionInfo(Multi.createFrom()
                        .item(ServerReflectionRequest.newBuilder()
                                .setListServices("")
                                .build()))
                .toUni()
                .await()
                .atMost(TIMEOUT);

        assertThat(services.getListServicesResponse().toString()).contains("venire.v1.GradingService");
        assertThat(HealthGrpc.newBlockingStub(server.channel())
                        .check(HealthCheckRequest.getDefaultInstance())
                        .getStatus())
                .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
        assertThat(HealthGrpc.newBlockingStub(server.channel())
                        .withDeadlineAfter(1, TimeUnit.MINUTES)
                        .watch(HealthCheckRequest.getDefaultInstance())
                        .next()
                        .getStatus())
                .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
        server.given().when().get("/q/health/ready").then().statusCode(200).body("status", equalTo("UP"));
        server.given().when().get("/q/openapi").then().body(containsString("CreateBatch"));
    }
}
