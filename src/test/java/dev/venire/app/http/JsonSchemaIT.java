package dev.venire.app.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;

import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import dev.venire.v1.GradingServiceGrpc;
import dev.venire.v1.NamedContract;
import org.junit.jupiter.api.Test;

/** A schema is the one free-form part of a contract, and has to come through each protocol and the database. */
class JsonSchemaIT extends SharedServerTestBase {
    @Test
    void aRetryWithItsKeysInAnotherOrderAndProtocolIsTheSameRequest() throws Exception {
        Grade rest = server.postMessage(
                "/v1/grade", requestFor("schema-order", "{'type':'object','required':['a'],'maxProperties':3}"), GRADE);
        Grade grpc = GradingServiceGrpc.newBlockingStub(server.channel())
                .withInterceptors(VenireProcess.withKey(KEY))
                .grade(Fixtures.parse(
                        requestFor("schema-order", "{'maxProperties':3.0,'required':['a'],'type':'object'}")));

        assertThat(rest.getCriteria(0).getDecidedBy()).isEqualTo("json_schema");
        assertThat(rest.getCriteria(0).getReason()).isEqualTo("required property 'a' not found");
        assertThat(grpc.getContractHash()).isEqualTo(rest.getContractHash());
        assertThat(grpc.getCriteriaList()).isEqualTo(rest.getCriteriaList());
    }

    @Test
    void theDeepestSchemaIsStoredAndReadBack() throws Exception {
        String request = requestFor("schema-deep", "{'items':".repeat(29) + "{'type':'null'}" + "}".repeat(29));

        Grade grade = server.postMessage("/v1/grade", request, GRADE);

        eventually(() -> assertThat(server.getMessage(
                                "/v1/contracts/" + grade.getContractHash(), NamedContract.getDefaultInstance())
                        .getContract())
                .isEqualTo(Fixtures.parse(request).getContract()));
    }

    @Test
    void aBadSchemaIsABadRequest() {
        server.given()
                .body(requestFor("schema-bad", "{'$ref':'" + provider.url() + "'}"))
                .post("/v1/grade")
                .then()
                .statusCode(400)
                .body(containsString("contract.criteria[0].json_schema.schema.$ref"));
    }

    @Test
    void openApiDescribesTheSchemaAsAnObject() {
        server.given()
                .get("/q/openapi?format=json")
                .then()
                .body("components.schemas.JsonSchema.properties.schema.type", equalTo("object"));
    }

    private static String requestFor(String id, String schema) {
        return ("{'request_id':'" + id + "','submission':{'text':'{}'},"
                        + "'contract':{'criteria':[{'id':'a','json_schema':{'schema':" + schema + "}}]}}")
                .replace('\'', '"');
    }
}
