package dev.venire.store.grades;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.emptyString;
import static org.hamcrest.Matchers.stringContainsInOrder;

import com.google.common.util.concurrent.Futures;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import dev.venire.support.json.Timestamps;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeGroupResponse;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import dev.venire.v1.ListGradesRequest;
import dev.venire.v1.ListGradesResponse;
import dev.venire.v1.NamedContract;
import dev.venire.v1.Submission;
import java.net.http.HttpResponse;
import java.sql.Connection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Grades and contracts in PostgreSQL: reading them back, idempotent request ids, lists, and database outages. */
class StoredGradesIT extends SharedServerTestBase {
    private final GradingServiceGrpc.GradingServiceBlockingStub grpc =
            GradingServiceGrpc.newBlockingStub(server.channel());

    @Test
    void aGradeIsReadBackWithItsRequestAndEveryCharacter() throws Exception {
        GradeRequest sent = request("a/b +\0\\0é", "NUL \0 and 😀");
        Grade grade = grpc.grade(sent);

        Grade stored = server.getMessage("/v1/grades/a%2Fb%20+%00%5C0%C3%A9", GRADE);

        assertThat(stored)
                .isEqualTo(grade.toBuilder()
                        .setRequest(sent.toBuilder().clearContract())
                        .build());
        assertThat(server.getMessage("/v1/contracts/" + grade.getContractHash(), NamedContract.getDefaultInstance())
                        .getContract())
                .isEqualTo(sent.getContract());
        server.given().when().get("/v1/grades/a%2Fb%20+%5C0%5C0%C3%A9").then().statusCode(404);
    }

    @Test
    void theSameRequestGetsTheStoredGradeAndAnotherIsRefused() throws Exception {
        GradeRequest first =
                request("once", "x").toBuilder().setBypassCache(true).build();
        String json = Fixtures.json(first).replaceFirst("\\{", "{\"metadata\":{%s},");
        Grade grade = server.postMessage("/v1/grade", json.formatted("\"a\":1,\"b\":2"), GRADE);

        assertThat(server.postMessage(
                        "/v1/grade", json.formatted("\"b\":2,\"a\":1").replace("ms\":0", "ms\":9000"), GRADE))
                .isEqualTo(grade);
        server.given()
                .body(json.formatted("\"a\":1,\"b\":2"))
                .when()
                .post("/v1/grade/watch")
                .then()
                .body(stringContainsInOrder("event: criterion", "event: grade"));
        server.given()
                .body(Fixtures.json(first))
                .when()
                .post("/v1/grade")
                .then()
                .statusCode(409);
        assertThatThrownBy(() -> grpc.grade(first)).hasMessageStartingWith("ALREADY_EXISTS");
        server.given()
                .body(Fixtures.json(first))
                .when()
                .post("/v1/grade/stream")
                .then()
                .body(containsString("REJECTED"), containsString("already used"));
        assertThat(provider.calls).hasValue(1);
        assertThat(server.getMessage("/v1/grades/once", GRADE).getScore()).isEqualTo(1);
    }

    @Test
    void callersWhoRaceOnOneIdAllGetTheSameGrade() throws Exception {
        provider.answers(
                call -> verdict(provider.calls.get() % 2 == 0 ? "MET" : "UNMET").after(100));
        var calls = IntStream.range(0, 20)
                .mapToObj(i -> GradingServiceGrpc.newFutureStub(server.channel())
                        .grade(request("race", "x").toBuilder()
                                .setBypassCache(true)
                                .build()))
                .toList();

        assertThat(Set.copyOf(Futures.allAsList(calls).get())).hasSize(1);
        assertThat(postgres.count("grade where request_id = 'race'")).isEqualTo(1);
    }

    @Test
    void anIncompleteGradeIsTriedAgainAndBothAttemptsStay() throws Exception {
        provider.answersInOrder(FakeProvider.error(500, "down"), verdict("MET"));

        assertThat(grpc.grade(request("twice", "again")).getStatus()).isEqualTo(Grade.Status.INCOMPLETE);
        assertThat(grpc.grade(request("twice", "again")).getAttempt()).isEqualTo(2);
        assertThat(server.getMessage("/v1/grades/twice", GRADE).getScore()).isEqualTo(1);
        assertThat(server.getMessage("/v1/grades/twice?attempt=1", GRADE).getStatus())
                .isEqualTo(Grade.Status.INCOMPLETE);
    }

    @Test
    void idsBelongToTheKeyAndToTheGroup() throws Exception {
        GradeGroupRequest.Builder group = GradeGroupRequest.newBuilder()
                .setRequestId("mine")
                .setContractName("sum")
                .setReferenceAnswer("4")
                .setBypassCache(true);
        Stream.of("4", "5").forEach(text -> group.addSubmissionsBuilder().setText(text));
        grpc.grade(request("mine", "single"));
        GradeGroupResponse graded = grpc.gradeGroup(group.build());
        int calls = provider.calls.get();

        assertThat(grpc.gradeGroup(group.build())).isEqualTo(graded);
        assertThatThrownBy(() -> grpc.gradeGroup(
                        group.addSubmissions(Submission.getDefaultInstance()).build()))
                .hasMessageStartingWith("ALREADY_EXISTS");
        assertThat(provider.calls).hasValue(calls);
        assertThat(server.getMessage("/v1/grades/mine?index=1", GRADE)
                        .getRequest()
                        .getSubmission()
                        .getText())
                .isEqualTo("5");
        givenOtherKey().when().get("/v1/grades/mine").then().statusCode(404);
        givenOtherKey()
                .body(Fixtures.json(request("mine", "theirs")))
                .when()
                .post("/v1/grade")
                .then()
                .statusCode(200);
    }

    @Test
    void aGroupThatIsSentAgainKeepsItsContract() throws Exception {
        String contract = "{\"name\":\"kept\",\"contract\":{\"criteria\":[{\"id\":\"a\",\"requirement\":\"Is %s.\"}]}}";
        GradeGroupRequest group = Fixtures.parse(
                "{'request_id':'kept','contract_name':'kept','submissions':[{'text':'fine'},{'text':'fails'}]}",
                GradeGroupRequest.getDefaultInstance());
        provider.answers(call -> call.prompt().contains("\nfails") ? FakeProvider.error(400, "no") : verdict("MET"));
        registerContract(contract.formatted("old"));
        grpc.gradeGroup(group);
        registerContract(contract.formatted("new"));
        provider.answers(call -> verdict(call.criterion().equals("Is old.") ? "MET" : "UNMET"));

        assertThat(grpc.gradeGroup(group).getGradesList())
                .extracting(Grade::getScore)
                .containsExactly(1.0, 1.0);
    }

    @Test
    void aCommitThatFailsDoesNotWasteTheCallsOfTheRestOfItsGroup() throws Exception {
        GradeGroupRequest group = Fixtures.parse(
                "{'request_id':'refused','policy':'one','contract_name':'sum','reference_answer':'4','submissions':[{'text':'quick'},{'text':'slow'}]}",
                GradeGroupRequest.getDefaultInstance());
        provider.answers(call -> verdict("MET").after(call.prompt().contains("\nslow") ? 1_000 : 100));
        postgres.execute("alter table grade add constraint refused check (request_id <> 'refused')");
        try {
            assertThatThrownBy(() -> grpc.gradeGroup(group))
                    .hasMessageContainingAll("INTERNAL", "SQLSTATE 23514", "check constraint \"refused\"");
            assertThat(server.metric("venire_postgres_up")).isEqualTo(1);
        } finally {
            postgres.execute("alter table grade drop constraint refused");
        }

        assertThat(grpc.gradeGroup(group).getUsage().getCacheHits()).isEqualTo(2);
    }

    @Test
    void theDeepestMetadataIsReadBackAndDeeperIsRefused() throws Exception {
        String request =
                "{'request_id':'deep','contract':{'criteria':[{'id':'a','exact_match':{'reference':'4'}}]},'submission':{},'metadata':%s}";
        GradeRequest deepest = Fixtures.parse(request.formatted("{'a':".repeat(30) + "1" + "}".repeat(30)));
        GradeRequest deeper = deepest.toBuilder()
                .setMetadata(Struct.newBuilder()
                        .putFields(
                                "a",
                                Value.newBuilder()
                                        .setStructValue(deepest.getMetadata())
                                        .build()))
                .build();

        assertThat(grpc.grade(deepest).getMetadata()).isEqualTo(deepest.getMetadata());
        assertThat(grpc.listGrades(ListGradesRequest.newBuilder().setPageSize(1).build())
                        .getGrades(0)
                        .getMetadata())
                .isEqualTo(deepest.getMetadata());
        assertThat(server.getMessage("/v1/grades/deep", GRADE).getRequest().getMetadata())
                .isEqualTo(deepest.getMetadata());
        assertThatThrownBy(() -> grpc.grade(deeper)).hasMessageContainingAll("INVALID_ARGUMENT", "limit of 30 levels");
        server.given()
                .body(Fixtures.json(deeper))
                .when()
                .post("/v1/grade")
                .then()
                .body(containsString("INVALID_ARGUMENT"), containsString("limit of 30 levels"));
    }

    @Test
    void listsThatHangLeaveConnectionsForGrading() throws Exception {
        try (Connection locker = postgres.connect()) {
            locker.setAutoCommit(false);
            locker.createStatement().execute("lock table contract_name");
            // These calls hang on the lock, so they need a client that does not block.
            for (int i = 0; i < 20; i++) {
                var unused = VenireProcess.HTTP.sendAsync(
                        server.request("/v1/contracts").build(), HttpResponse.BodyHandlers.discarding());
            }
            eventually(() ->
                    assertThat(postgres.count("pg_locks where not granted")).isGreaterThanOrEqualTo(3));

            assertThat(grpc.grade(request("", "past the lists")).getScore()).isEqualTo(1);
        }
    }

    @Test
    void listsAreFilteredAndPaged() throws Exception {
        provider.answers(call -> call.prompt().contains("fails")
                ? FakeProvider.error(400, "no")
                : verdict(call.prompt().contains("splits") && call.model().matches("c[12]") ? "UNMET" : "MET"));
        registerContract(
                "{\"name\":\"listed\",\"contract\":{\"criteria\":[{\"id\":\"a\",\"requirement\":\"Is listed.\"}]}}");
        List<Grade> grades = Stream.of("plain", "splits", "fails")
                .map(text -> grpc.grade(Fixtures.parse(
                        "{'request_id':'%s','contract_name':'listed','submission':{'text':'%1$s'}}".formatted(text))))
                .toList();
        String second = Timestamps.instantOf(grades.get(1).getCreateTime()).toString();
        String token = page("page_size=2").getNextPageToken();

        assertThat(ids("page_size=2")).containsExactly("fails", "splits");
        assertThat(page("page_size=2&page_token=" + token))
                .isEqualTo(
                        ListGradesResponse.newBuilder().addGrades(grades.get(0)).build());
        assertThat(ids("status=INCOMPLETE")).containsExactly("fails");
        assertThat(ids("escalated=true&status=graded")).containsExactly("splits");
        assertThat(ids("start_time=" + second)).containsExactly("fails", "splits");
        assertThat(ids("end_time=" + second)).containsExactly("plain");
        assertThat(server.getGrades("/v1/export?contract=" + grades.get(0).getContractHash()))
                .extracting(grade -> grade.getRequest().getSubmission().getText())
                .containsExactly("fails", "splits", "plain");
        givenOtherKey().when().get("/v1/export?contract=listed").then().body(emptyString());
        for (String bad :
                List.of("page_token=x", "page_size=-1", "statuz=GRADED", "end_time=soon", "status=A&status=B")) {
            server.given()
                    .when()
                    .get("/v1/grades?" + bad)
                    .then()
                    .onFailMessage(bad)
                    .statusCode(400);
        }
    }

    @Test
    void aNameCanBeMovedAndAContractNeverChanges() throws Exception {
        String contract =
                "{\"name\":\"team/answer\",\"contract\":{\"criteria\":[{\"id\":\"a\",\"exact_match\":{\"reference\":\"%d\"}}]}}";
        String first = server.postMessage("/v1/contracts", contract.formatted(4), NamedContract.getDefaultInstance())
                .getHash();
        Function<String, Double> score =
                name -> grpc.grade(Fixtures.parse("{'contract_name':'" + name + "','submission':{'text':'4'}}"))
                        .getScore();

        assertThat(score.apply("team/answer")).isEqualTo(1);
        registerContract(contract.formatted(5));
        assertThat(score.apply("team/answer")).isZero();
        assertThat(score.apply(first)).isEqualTo(1);
        server.given().when().get("/v1/contracts/team/answer").then().body(containsString("\"reference\":\"5\""));
        server.given().when().get("/v1/contracts").then().body(stringContainsInOrder("\"sum\"", "\"team/answer\""));
        server.given()
                .body(contract.formatted(1).replace("team/answer", "sum"))
                .when()
                .post("/v1/contracts")
                .then()
                .statusCode(409);
        assertThatThrownBy(() -> score.apply("nope"))
                .hasMessageStartingWith("INVALID_ARGUMENT: contract_name: unknown contract");
    }

    @Test
    void withoutTheDatabaseThereIsNoGradeAndTheRetryIsFree() throws Exception {
        CompletableFuture<Void> stopped = new CompletableFuture<>();
        provider.answers(call -> verdict("MET").heldUntil(stopped));
        var call = GradingServiceGrpc.newFutureStub(server.channel()).grade(request("outage", "during an outage"));
        eventually(() -> assertThat(provider.calls).hasValue(1));
        postgres.stop();
        try {
            stopped.complete(null);
            assertThatThrownBy(call::get).hasMessageContaining("UNAVAILABLE");
            server.given()
                    .body(Fixtures.json(request("later", "unpaid")))
                    .when()
                    .post("/v1/grade")
                    .then()
                    .statusCode(503);
            assertThat(server.metric("venire_postgres_up")).isZero();
        } finally {
            postgres.start();
        }
        assertThat(grpc.grade(request("outage", "during an outage")).getUsage().getCacheHits())
                .isEqualTo(1);
        assertThat(provider.calls).hasValue(1);
    }

    private static ListGradesResponse page(String query) throws Exception {
        return server.getMessage("/v1/grades?contract=listed&" + query, ListGradesResponse.getDefaultInstance());
    }

    private static List<String> ids(String query) throws Exception {
        return page(query).getGradesList().stream().map(Grade::getRequestId).toList();
    }
}
