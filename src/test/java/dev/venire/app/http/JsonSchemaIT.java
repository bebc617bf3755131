package dev.venire.app.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.equalTo;

import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import dev.venire.v1.NamedContract;
import dev.venire.v1.Vote.Verdict;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://json-schema.org/draft-04/schema#",
                "http://json-schema.org/draft-06/schema#",
                "http://json-schema.org/draft-07/schema#",
                "https://json-schema.org/draft/2019-09/schema",
                "https://json-schema.org/draft/2020-12/schema"
            })
    void eachDraftChecksOutputsAndIsCheckedByItsMetaSchema(String draft) throws Exception {
        String schema = "{'$schema':'" + draft + "','items':{'maximum':%s}}";

        assertThat(check(schema.formatted("1000"), "[1000]").getVerdict()).isEqualTo(Verdict.MET);
        assertThat(check(schema.formatted("1000"), "[1001]").getReason())
                .isEqualTo("/0: must have a maximum value of 1000");
        server.given()
                .body(requestFor("", schema.formatted("'many'")))
                .post("/v1/grade")
                .then()
                .statusCode(400)
                .body("message", containsString("schema.items.maximum: string found, number expected"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            date          | 2024-02-29                           | 2023-02-29
            date-time     | 2024-01-01T10:00:00Z                 | 2024-01-01T25:00:00Z
            duration      | P1DT2H                               | P1H
            email         | ann@example.test                     | a..b@example.test
            hostname      | xn--bcher-kva.test                   | -a.test
            ipv4          | 192.0.2.1                            | 192.0.2.256
            ipv6          | 2001:db8::1                          | 2001:db8:::1
            time          | 10:00:00+01:00                       | 24:00:00+01:00
            uri           | https://example.test/a               | /a
            uri-reference | /a                                   | a b
            uuid          | 00112233-4455-6677-8899-aabbccddeeff | 00112233
            """)
    void eachFormatIsChecked(String format, String fits, String doesNotFit) throws Exception {
        String schema = "{'format':'" + format + "'}";

        assertThat(check(schema, '"' + fits + '"').getVerdict()).isEqualTo(Verdict.MET);
        assertThat(check(schema, '"' + doesNotFit + '"').getReason()).contains("does not match the " + format);
    }

    private static CriterionResult check(String schema, String output) throws Exception {
        GradeRequest.Builder request = Fixtures.parse(requestFor("", schema)).toBuilder();
        request.getSubmissionBuilder().setText(output);
        return server.postMessage("/v1/grade", Fixtures.json(request.build()), GRADE)
                .getCriteria(0);
    }

    private static String requestFor(String id, String schema) {
        return ("{'request_id':'" + id + "','submission':{'text':'{}'},"
                        + "'contract':{'criteria':[{'id':'a','json_schema':{'schema':" + schema + "}}]}}")
                .replace('\'', '"');
    }
}
