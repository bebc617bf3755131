package dev.venire.app.rest;

import static dev.venire.testing.Fixtures.WAR_REQUEST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;
import static org.hamcrest.Matchers.matchesPattern;
import static org.hamcrest.Matchers.startsWith;

import dev.venire.support.json.ProtoJson;
import dev.venire.testing.StatelessServerTestBase;
import dev.venire.v1.GradeGroupResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The REST routes that grade and that import a rubric. */
class GradingApiIT extends StatelessServerTestBase {
    @Test
    void watchingOverRestIsServerSentEvents() {
        server.given()
                .body(WAR_REQUEST.replace("Japan", "Streamed"))
                .when()
                .post("/v1/grade/watch")
                .then()
                .header("content-type", "text/event-stream")
                .body(matchesPattern(
                        "(event: criterion\ndata: \\{\"criterion\":.*\n\n){2}event: grade\ndata: \\{\"grade\":.*\n\n"));
    }

    @Test
    void oneBadSubmissionOfAGroupIsRejectedAlone() {
        String group = """
                {"submissions": [{"text": "4"}, {"txt": {"a": [1]}}, 7, {"text": "5"}],
                 "contract": {"criteria": [{"id": "a", "exact_match": {"reference": "4"}}]}}""";

        byte[] response = server.given()
                .body(group)
                .when()
                .post("/v1/grade/group")
                .then()
                .statusCode(200)
                .body("grades[1].failure.message", startsWith("submissions[1].txt: unknown field"))
                .extract()
                .asByteArray();

        assertThat(ProtoJson.read(response, GradeGroupResponse.getDefaultInstance())
                        .orThrow()
                        .getGradesList())
                .extracting(grade -> grade.getStatus() + " " + grade.getPassed())
                .containsExactly("GRADED true", "REJECTED false", "REJECTED false", "GRADED false");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/v1/grade", "/v1/grade/watch"})
    void aBadRequestIs400WithItsField(String route) {
        server.given()
                .body(WAR_REQUEST.replace("0.75", "75"))
                .when()
                .post(route)
                .then()
                .statusCode(400)
                .body("code", equalTo("INVALID_ARGUMENT"))
                .body("field", equalTo("contract.pass_threshold"));
        server.given().body("{").when().post(route).then().statusCode(400);
        server.given().when().get(route).then().statusCode(405);
        assertThat(provider.calls).hasValue(0);
    }

    @Test
    void aRubricIsImportedOverRest() {
        server.given()
                .body("{\"files\":[{\"text\":\"- requirement: Holds.\"}]}")
                .when()
                .post("/v1/contracts/import")
                .then()
                .body(containsString("an Autorubric rubric"), containsString("\"cannot_assess\":\"SKIP\""));
        server.given()
                .body("{\"files\":[{\"name\":\"r.json\",\"text\":\"[{}]\"}]}")
                .when()
                .post("/v1/contracts/import")
                .then()
                .body(containsString("\"r.json: [0].requirement: is required\""));
    }
}
