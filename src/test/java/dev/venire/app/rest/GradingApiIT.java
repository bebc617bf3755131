package dev.venire.app.rest;

import static dev.venire.testing.FakeProvider.verdict;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.support.json.ProtoJson;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeEvent;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeGroupResponse;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import dev.venire.v1.Submission;
import grpc.health.v1.HealthGrpc;
import grpc.health.v1.HealthOuterClass.HealthCheckRequest;
import grpc.health.v1.HealthOuterClass.HealthCheckResponse;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.reflection.v1.MutinyServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.smallrye.mutiny.Multi;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One server, driven by real gRPC and HTTP clients. */
class GradingApiIT {
    private static final String WAR = """
            {"request_id": "r1", "task_id": "t", "metadata": {"step": 3},
             "contract": {"task_prompt": "When did the war end, and how?", "pass_threshold": 0.75, "criteria": [
               {"id": "year", "weight": 50, "exact_match": {"reference": "1945"}},
               {"id": "cause", "weight": 50, "requirement": "Mentions a surrender."}]},
             "submission": {"text": "Japan surrendered.\\nAnswer: 1945"}}""";

    @AutoClose
    private static final FakeProvider PROVIDER = new FakeProvider();

    @AutoClose
    private static VenireProcess server;

    private static GradingServiceGrpc.GradingServiceBlockingStub grpc;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        server = VenireProcess.serve(folder, Fixtures.juries(PROVIDER, ""));
        grpc = GradingServiceGrpc.newBlockingStub(server.channel());
    }

    @BeforeEach
    void agree() {
        PROVIDER.answers(call -> verdict("MET"));
    }

    @AfterEach
    void nothingWasLogged() throws IOException {
        assertThat(server.log()).isEmpty();
    }

    @Test
    void restAndGrpcGiveTheSameGrade() throws Exception {
        JsonObject rest = new JsonObject(server.post("/v1/grade", WAR).body());
        Grade replay = grpc.grade(Fixtures.parse(WAR));

        assertThat(rest.getMap())
                .containsAllEntriesOf(Map.of(
                        "request_id",
                        "r1",
                        "task_id",
                        "t",
                        "status",
                        "GRADED",
                        "score",
                        1.0,
                        "raw_score",
                        100.0,
                        "passed",
                        true));
        assertThat(rest.getJsonObject("metadata").encode()).isEqualTo("{\"step\":3}");
        assertThat(rest.getJsonArray("criteria").getJsonObject(0).getString("extracted"))
                .isEqualTo("1945");
        assertThat(rest.getJsonArray("criteria").getJsonObject(1).getMap())
                .containsEntry("escalated", false)
                .containsEntry("decided_by", "compact");
        assertThat(replay.getScore()).isEqualTo(1);
        assertThat(replay.getContractHash()).isEqualTo(rest.getString("contract_hash"));
        assertThat(replay.getUsage().getCacheHits()).isEqualTo(4);
    }

    @Test
    void watchingShowsACriterionWhileAnotherIsStillOpen() {
        CompletableFuture<Void> seen = new CompletableFuture<>();
        PROVIDER.answers(call -> verdict("MET").once(seen));

        Iterator<GradeEvent> events = grpc.watchGrade(Fixtures.parse(WAR.replace("Japan", "Watched")));

        assertThat(events.next().getCriterion().getId()).isEqualTo("year");
        seen.complete(null);
        assertThat(events.next().getCriterion().getId()).isEqualTo("cause");
        assertThat(events.next().getGrade().getScore()).isEqualTo(1);
        assertThat(events.hasNext()).isFalse();
    }

    @Test
    void watchingOverRestIsServerSentEvents() throws Exception {
        HttpResponse<String> response = server.post("/v1/grade/watch", WAR.replace("Japan", "Streamed"));

        assertThat(response.headers().firstValue("content-type")).hasValue("text/event-stream");
        assertThat(response.body())
                .matches("(event: criterion\ndata: \\{\"criterion\":.*\n\n){2}event: grade\ndata: \\{\"grade\":.*\n\n");
    }

    @Test
    void oneBadSubmissionOfAGroupIsRejectedAlone() throws Exception {
        String body = server.post("/v1/grade/group", """
                {"submissions": [{"text": "4"}, {"txt": {"a": [1]}}, 7, {"text": "5"}],
                 "contract": {"criteria": [{"id": "a", "exact_match": {"reference": "4"}}]}}""").body();

        List<Grade> grades = ProtoJson.read(body.getBytes(UTF_8), GradeGroupResponse.getDefaultInstance())
                .orThrow()
                .getGradesList();
        assertThat(grades)
                .extracting(grade -> grade.getStatus() + " " + grade.getPassed())
                .containsExactly("GRADED true", "REJECTED false", "REJECTED false", "GRADED false");
        assertThat(grades.get(1).getFailure().getMessage()).startsWith("submissions[1].txt: unknown field");
    }

    @Test
    void theLargestGroupIsGradedAndALargerOneRefused() {
        GradeGroupRequest.Builder group = GradeGroupRequest.newBuilder()
                .setPolicy("one")
                .setContract(Fixtures.parse(WAR).getContract());
        IntStream.range(0, 4096)
                .forEach(i -> group.addSubmissionsBuilder().setText("Padding ".repeat(20) + "\nAnswer: " + i));

        List<Grade> grades = grpc.gradeGroup(group.build()).getGradesList();

        assertThat(grades)
                .hasSize(4096)
                .filteredOn(Grade::getPassed)
                .extracting(Grade::getIndex)
                .containsExactly(1945);
        assertThatThrownBy(() -> grpc.gradeGroup(
                        group.addSubmissions(Submission.getDefaultInstance()).build()))
                .hasMessage("INVALID_ARGUMENT: submissions: has 4097 items, and the limit is 4096");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/v1/grade", "/v1/grade/watch"})
    void aBadRequestIs400WithItsField(String route) throws Exception {
        HttpResponse<String> response = server.post(route, WAR.replace("0.75", "75"));

        assertThat(response.statusCode()).isEqualTo(400);
        assertThat(new JsonObject(response.body()).getMap())
                .containsEntry("code", "INVALID_ARGUMENT")
                .containsEntry("field", "contract.pass_threshold");
        assertThat(server.post(route, "{").statusCode()).isEqualTo(400);
        assertThat(server.get(route).statusCode()).isEqualTo(405);
        assertThat(PROVIDER.calls).hasValue(0);
    }

    @Test
    void aFieldFromANewerSchemaIsRefusedOverGrpc() throws Exception {
        GradeRequest.Builder request = Fixtures.parse(WAR).toBuilder();
        request.getContractBuilder().getCriteriaBuilder(1).mergeFrom(new byte[] {(byte) 0xF8, 0x07, 1});

        assertThatThrownBy(() -> grpc.grade(request.build()))
                .hasMessageStartingWith("INVALID_ARGUMENT: contract.criteria[1]: unknown field number 127");
    }

    @Test
    void aMessageIsLimitedTo16MiB() throws Exception {
        GradeRequest large = Fixtures.request("one", "x".repeat(15 << 20));
        GradeRequest tooLarge = Fixtures.request("one", "x".repeat(17 << 20));
        byte[] body = ProtoJson.write(tooLarge);

        assertThat(grpc.grade(large).getScore()).isEqualTo(1);
        assertThat(server.post("/v1/grade", Fixtures.json(large)).statusCode()).isEqualTo(200);
        assertThat(server.post("/v1/grade", Fixtures.json(tooLarge)).statusCode())
                .isEqualTo(413);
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
    void aRubricIsImportedOverRest() throws Exception {
        assertThat(server.post("/v1/contracts/import", "{\"files\":[{\"text\":\"- requirement: Holds.\"}]}")
                        .body())
                .contains("an Autorubric rubric", "\"cannot_assess\":\"SKIP\"");
        assertThat(server.post("/v1/contracts/import", "{\"files\":[{\"name\":\"r.json\",\"text\":\"[{}]\"}]}")
                        .body())
                .contains("\"r.json: [0].requirement: is required\"");
    }

    @Test
    void healthAndReflectionShareThePort() throws Exception {
        var services = MutinyServerReflectionGrpc.newMutinyStub(server.channel())
                .serverReflectionInfo(Multi.createFrom()
                        .item(ServerReflectionRequest.newBuilder()
                                .setListServices("")
                                .build()))
                .toUni()
                .await()
                .atMost(Duration.ofSeconds(30));

        assertThat(services.getListServicesResponse().toString()).contains("venire.v1.GradingService");
        assertThat(HealthGrpc.newBlockingStub(server.channel())
                        .check(HealthCheckRequest.getDefaultInstance())
                        .getStatus())
                .isEqualTo(HealthCheckResponse.ServingStatus.SERVING);
        assertThat(server.get("/q/health/ready").statusCode()).isEqualTo(200);
    }
}
