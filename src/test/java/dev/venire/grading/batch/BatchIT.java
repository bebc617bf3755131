package dev.venire.grading.batch;

import static dev.venire.testing.FakeProvider.verdict;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.stringContainsInOrder;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RawGrpc;
import dev.venire.testing.RawPost;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.v1.Batch;
import dev.venire.v1.CreateBatchRequest;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.ListGradesResponse;
import io.vertx.core.http.HttpClientRequest;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The life of a batch on one server: upload, results, cancellation and retry. */
class BatchIT extends SharedServerTestBase {
    private static final Batch BATCH = Batch.getDefaultInstance();

    @Test
    void everyLineGetsOneResultInOrder() throws Exception {
        String body = ndjson(request("a", "one"), request("a", "one"), request("", "two"))
                + "{broken\n{\"contract_name\":\"nope\",\"submission\":{}}\n"
                + "{\"contract\":{},\"submission\":{}}\n{\"contract_name\":\"sum\",\"reference_answer\":\"4\",\"submission\":{\"text\":\"5\"}}";
        Batch batch = server.postMessage("/v1/batches", body, BATCH);

        List<Grade> results = results(batch);

        assertThat(results)
                .extracting(grade -> grade.getIndex() + " " + grade.getStatus() + " " + grade.getScore())
                .containsExactly(
                        "0 GRADED 1.0",
                        "1 GRADED 1.0",
                        "2 GRADED 1.0",
                        "3 REJECTED 0.0",
                        "4 REJECTED 0.0",
                        "5 REJECTED 0.0",
                        "6 GRADED 0.5");
        assertThat(results.get(5).getFailure().getMessage())
                .isEqualTo("contract.criteria: needs at least one criterion");
        server.given()
                .when()
                .get("/v1/batches/{id}", batch.getId())
                .then()
                .body(
                        containsString("\"state\":\"DONE\",\"total\":7,\"pending\":0,\"graded\":4,"),
                        containsString("\"rejected\":3"));
        assertThat(server.getMessage("/v1/grades/a?batch_id=" + batch.getId(), GRADE)
                        .getScore())
                .isEqualTo(1);
        server.given().when().get("/v1/grades/a").then().statusCode(404);
        assertThat(server.getGrades("/v1/export?batch_id=" + batch.getId())).hasSize(6);
        assertThat(server.getGrades("/v1/batches/" + batch.getId() + "/results?start_index=6"))
                .containsExactly(results.get(6));
        givenOtherKey()
                .when()
                .get("/v1/batches/{id}/results", batch.getId())
                .then()
                .statusCode(404);

        server.given()
                .when()
                .get("/v1/reports/batches/{id}", batch.getId())
                .then()
                .body(stringContainsInOrder("<!doctype html>", "class=\"traces\"", "</html>"));
        String pages = "/v1/batches/" + batch.getId() + "/results/page?page_size=4&page_token=";
        String token = server.getMessage(pages, ListGradesResponse.getDefaultInstance())
                .getNextPageToken();
        assertThat(server.getMessage(pages + token, ListGradesResponse.getDefaultInstance()))
                .isEqualTo(ListGradesResponse.newBuilder()
                        .addAllGrades(results.subList(4, 7))
                        .build());
    }

    @Test
    void anUploadCanBeRepeatedAndIsCounted() throws Exception {
        String body = ndjson(request("", "repeated"));
        Batch batch = server.postMessage("/v1/batches?request_id=up&total=1", body, BATCH);

        assertThat(server.postMessage("/v1/batches?request_id=up", body, BATCH).getId())
                .isEqualTo(batch.getId());
        server.given()
                .body(body + body)
                .when()
                .post("/v1/batches?request_id=up")
                .then()
                .statusCode(409);
        server.given()
                .body(body)
                .when()
                .post("/v1/batches?total=2")
                .then()
                .body(containsString("total: is 2, but 1 requests came"));
        server.given().body("\n").when().post("/v1/batches").then().statusCode(400);
        assertThat(results(batch)).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"REST", "gRPC cancelled", "gRPC connection lost"})
    void anUploadThatBrokeOffIsNoBatch(String how) throws Exception {
        long visible = postgres.count("batch where state in ('RUNNING', 'DONE')");
        // The database is shared, and another test may have left an empty upload in it.
        long uploading = postgres.count("batch where state = 'UPLOADING'");
        List<GradeRequest> requests = Collections.nCopies(1500, request("", "broken off"));
        AutoCloseable client;
        if (how.equals("REST")) {
            client = RawPost.firstChunk(server, "/v1/batches", ndjson(requests.toArray(GradeRequest[]::new)));
        } else {
            HttpClientRequest call = RawGrpc.open(server.port(), "BatchService/CreateBatch")
                    .putHeader("authorization", "Bearer " + KEY)
                    .setChunked(true);
            call.write(RawGrpc.framed(
                    CreateBatchRequest.newBuilder().addAllRequests(requests).build()));
            client = how.endsWith("cancelled") ? () -> call.reset(RawGrpc.CANCEL) : () -> RawGrpc.dropConnection(call);
        }
        await().atMost(TIMEOUT)
                .until(() ->
                        postgres.count("batch_item join batch on id = batch_id where state = 'UPLOADING'") >= 1000);

        client.close();

        await().atMost(TIMEOUT).until(() -> postgres.count("batch where state = 'UPLOADING'") <= uploading);
        assertThat(postgres.count("batch where state in ('RUNNING', 'DONE')")).isEqualTo(visible);
        assertThat(provider.calls).hasValue(0);
    }

    @Test
    void cancellingStopsTheCallsAndRetryingRunsWhatIsLeftUnderTheSameContract() throws Exception {
        provider.answers(call -> call.prompt().contains("\nstalls")
                ? FakeProvider.stall()
                : call.prompt().contains("\nfails") ? FakeProvider.error(400, "no") : verdict("MET"));
        String contract =
                "{\"name\":\"moved\",\"contract\":{\"criteria\":[{\"id\":\"a\",\"requirement\":\"Is %s.\"}]}}";
        registerContract(contract.formatted("first"));
        Batch batch = server.postMessage(
                "/v1/batches",
                Stream.of("stalls", "fails", "fine")
                        .map(text -> "{\"policy\":\"one\",\"contract_name\":\"moved\",\"submission\":{\"text\":\""
                                + text + "\"}}\n")
                        .collect(joining()),
                BATCH);
        String path = "/v1/batches/" + batch.getId();
        eventually(() -> assertThat(server.getMessage(path, BATCH).getPending()).isEqualTo(1));
        eventually(() -> assertThat(server.metric("venire_scalable_backlog")).isEqualTo(1));

        assertThat(server.postMessage(path + "/cancel", "", BATCH).getState()).isEqualTo(Batch.State.CANCELLED);
        eventually(() -> assertThat(provider.openCalls).hasValue(0));
        assertThat(results(batch))
                .extracting(Grade::getStatus)
                .containsExactly(Grade.Status.INCOMPLETE, Grade.Status.GRADED);

        provider.answers(call -> verdict(call.criterion().equals("Is first.") ? "MET" : "UNMET"));
        registerContract(contract.formatted("second"));
        server.postMessage(path + "/retry", "", BATCH);
        assertThat(results(batch))
                .extracting(grade -> grade.getAttempt() + " " + grade.getScore())
                .containsExactly("1 1.0", "2 1.0", "1 1.0");
        assertThat(provider.calls).hasValue(2);
        server.given()
                .when()
                .get(path)
                .then()
                .body(containsString("\"DONE\""), containsString("\"graded\":3,\"incomplete\":0"));
    }

    @Test
    void anItemThatWasGivenUpCanBeRetriedAndAnInvalidOneStaysRejected() throws Exception {
        postgres.execute("alter table batch_item alter leases set default 10");
        Batch batch;
        try {
            batch = server.postMessage("/v1/batches", ndjson(request("", "unlucky")) + "{broken", BATCH);
        } finally {
            postgres.execute("alter table batch_item alter leases set default 0");
        }
        assertThat(results(batch).get(0).getFailure().getMessage()).contains("was given up");

        server.postMessage("/v1/batches/" + batch.getId() + "/retry", "", BATCH);

        assertThat(results(batch))
                .extracting(Grade::getStatus)
                .containsExactly(Grade.Status.GRADED, Grade.Status.REJECTED);
        server.given()
                .when()
                .get("/v1/batches/{id}", batch.getId())
                .then()
                .body(containsString("\"DONE\""), containsString("\"graded\":1"), containsString("\"rejected\":1"));
    }

    private static String ndjson(GradeRequest... requests) {
        return Stream.of(requests).map(request -> Fixtures.json(request) + "\n").collect(joining());
    }

    private static List<Grade> results(Batch batch) throws Exception {
        return server.getGrades("/v1/batches/" + batch.getId() + "/results");
    }
}
