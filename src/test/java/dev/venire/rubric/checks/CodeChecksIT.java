package dev.venire.rubric.checks;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.hamcrest.Matchers.containsString;

import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.testing.StreamClient;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeGroupResponse;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import dev.venire.v1.Vote.Verdict;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each code check in the running program, where it needs its library's tables and messages. */
class CodeChecksIT extends SharedServerTestBase {
    @Test
    void everyRowOfTheAnswerTablesGetsItsVerdict() throws Exception {
        List<AnswerCase> rows =
                Stream.concat(AnswerCase.markers(), AnswerCase.values()).toList();

        List<Grade> grades = new StreamClient(server.channel(), rows.size(), i -> requestFor(rows.get(i)))
                .read()
                .grades
                .get(2, TimeUnit.MINUTES);

        assertThat(grades).hasSameSizeAs(rows).allSatisfy(grade -> {
            AnswerCase row = rows.get(grade.getIndex());
            assertThat(grade.getCriteriaList())
                    .as("%s %s", row, grade.getFailure())
                    .hasSize(row.checks().length())
                    .allMatch(result -> result.getVerdict() == (row.met() ? Verdict.MET : Verdict.UNMET));
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'regex':{'pattern':'^\\\\p{Greek}+ \\\\p{Han}+$'}        | λόγος 東京    | logos 東京
            'regex':{'pattern':'(?i)^σοφία \\\\pL\\\\p{Nd}$'}        | ΣΟΦΊΑ ж٣      | ΣΟΦΙΑ ж٣
            'contains':{'text':'CAFÉ'}                               | un cafe\u0301 | un cafe
            'valid_json':{}                                          | [1e400]       | [1,]
            'length':{'max':2,'unit':'CHARACTERS'}                   | 😀😀          | abc
            'length':{'min':2}                                       | two words     | one
            'math':{'reference':'e^{2}'}                             | exp(2)        | exp(3)
            'math':{'reference':'2α+β'}                              | β+α+α         | α+2β
            """)
    void aCheckTellsItsTwoOutputsApart(String check, String met, String unmet) throws Exception {
        GradeRequest.Builder request =
                Fixtures.parse("{'contract':{'criteria':[{'id':'a'," + check + "}]}}").toBuilder();
        GradeGroupRequest.Builder group = GradeGroupRequest.newBuilder().setContract(request.getContract());
        Stream.of(met, unmet).forEach(text -> group.addSubmissionsBuilder().setText(text));

        assertThat(server.postMessage(
                                "/v1/grade/group",
                                Fixtures.json(group.build()),
                                GradeGroupResponse.getDefaultInstance())
                        .getGradesList())
                .extracting(grade -> grade.getCriteria(0).getVerdict())
                .containsExactly(Verdict.MET, Verdict.UNMET);
    }

    @Test
    void aBadPatternIsRefusedInItsLibrarysWords() {
        server.given()
                .body(Fixtures.json(Fixtures.parse(
                        "{'contract':{'criteria':[{'id':'a','regex':{'pattern':'(a'}}]},'submission':{}}")))
                .post("/v1/grade")
                .then()
                .statusCode(400)
                .body("message", containsString("missing closing )"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            diff --git a/a b/a¶--- a/a¶+++ b/a¶@@ -1 +1 @@¶-a¶+b¶                                 | 200 | "verdict":"MET"
            diff --git "a/\\303\\251" "b/\\303\\251"¶--- "a/\\303\\251"¶+++ "b/\\303\\251"¶@@ -1 +1 @@¶-é¶+字¶ | 200 | "verdict":"MET"
            diff --git a/a b/b¶similarity index 100%¶rename from a¶rename to b¶                   | 200 | "verdict":"MET"
            diff --git a/a b/a¶index 1234567..89abcde 100644¶GIT binary patch¶literal 1¶IcmZPo000310RR91¶¶ | 200 | "verdict":"MET"
            diff --git a/a b/a¶--- a/a¶+++ b/a¶@@ -1,3 +1,3 @@¶-a¶+b¶                             | 400 | line 4: Truncated hunk, at least 2 old lines
            diff --git a/a b/a¶index zzz..yyy 100644¶--- a/a¶+++ b/a¶@@ -1 +1 @@¶-a¶+b¶           | 400 | a header is broken
            @@ -1 +1 @@¶-a¶+b¶                                                                    | 400 | line 1: Hunk disconnected from file
            """)
    void aDiffIsReadOrRefusedWithItsFault(String diff, int status, String answer) {
        GradeRequest.Builder request =
                Fixtures.parse("{'contract':{'criteria':[{'id':'a','evidence':{'kind':'FILES_CHANGED'}}]}}")
                        .toBuilder();
        request.getSubmissionBuilder().getEvidenceBuilder().setDiff(diff.replace('¶', '\n'));

        server.given()
                .body(Fixtures.json(request.build()))
                .post("/v1/grade")
                .then()
                .body(containsString(answer))
                .statusCode(status);
    }

    private static GradeRequest requestFor(AnswerCase row) {
        String criteria = row.checks()
                .chars()
                .mapToObj(check -> "{'id':'%c',%s}".formatted(check, AnswerCase.CHECKS.get((char) check)))
                .collect(joining(","));
        return Fixtures.parse("{'contract':{'criteria':[" + criteria + "]}}").toBuilder()
                .setReferenceAnswer(row.reference())
                .setSubmission(Submission.newBuilder().setText(row.outputWith("\n")))
                .build();
    }
}
