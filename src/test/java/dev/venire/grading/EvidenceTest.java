package dev.venire.grading;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.testing.AgentTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.CommandResult;
import dev.venire.v1.Evidence;
import dev.venire.v1.Failure;
import dev.venire.v1.Grade;
import io.vertx.core.json.JsonObject;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Grading with evidence: checked citations, size limits and validation. */
class EvidenceTest extends AgentTestBase {
    private static final String GROUNDED =
            "{'criteria':[{'id':'a','requirement':'Fixes it.','sees':['DIFF'],'grounded':true}]}";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            src/stats.py:2 the guard          | 1 | GRADED
            `stats.py:1-9`; other.py:7        | 1 | GRADED
            no test was added, exit_code:0    | 1 | GRADED
            src/stats.py:40 a race; gone.py:2 | 2 | INCOMPLETE
            """)
    void aVoteWhoseCitationsAreAllInventedIsAskedForAgainAndThenFails(String evidence, int calls, Grade.Status status) {
        provider.answers(call -> citing(evidence));

        Grade grade = grade(requestWithContract(GROUNDED, goodEvidence()));

        assertThat(provider.calls).hasValue(calls);
        assertThat(grade.getStatus()).isEqualTo(status);
        assertThat(grade.getFailure().getKind() == Failure.Kind.UNGROUNDED).isEqualTo(calls == 2);
    }

    @Test
    void aSecondAttemptThatCitesARealLineCounts() {
        provider.answersInOrder(citing("gone.py:2"), citing("stats.py:2"));

        assertThat(Fixtures.json(firstVote(grade(requestWithContract(GROUNDED, goodEvidence())))))
                .contains("\"MET\"", "\"confidence\":0.9", "stats.py:2");
    }

    @Test
    void evidenceIsCutOnlyOnRequestAndTheTraceSaysSo() {
        Evidence.Builder large = goodEvidence().setDiff(diffAdding(1_000));
        provider.answers(call -> call.prompt().length() > 5_000
                ? FakeProvider.error(400, "maximum context length exceeded")
                : verdict("MET"));

        assertThat(grade(requestWithContract(GROUNDED, large)).getFailure().getKind())
                .isEqualTo(Failure.Kind.TOO_LONG);
        assertThat(grade(requestWithContract(GROUNDED.replaceFirst("\\{", "{'evidence_limit':200,"), large))
                        .getCriteria(0)
                        .getCutsList())
                .singleElement()
                .asString()
                .startsWith("diff: the middle");
    }

    @Test
    void missingOrMalformedEvidenceIsAnErrorAndNoScore() {
        assertThatThrownBy(() -> grade(requestWithContract(
                        "{'criteria':[{'id':'a','evidence':{'kind':'LINT_PASSED'}}]}",
                        goodEvidence().clearLint())))
                .hasMessageStartingWith("submission.evidence.lint: is required");
        assertThatThrownBy(() -> grade(requestFor(Evidence.newBuilder())))
                .hasMessageStartingWith("submission.evidence: is required");
        assertThatThrownBy(() -> grade(requestFor(goodEvidence().setDiff("Done."))))
                .hasMessageStartingWith("submission.evidence.diff: is not a unified diff");
        assertThatThrownBy(() -> grade(requestFor(goodEvidence().setVerify(CommandResult.getDefaultInstance()))))
                .hasMessageContaining("verify.exit_code");
    }

    private static FakeProvider.Answer citing(String evidence) {
        return FakeProvider.text(JsonObject.of(
                        "reason",
                        "Because.",
                        "evidence",
                        List.of(evidence.split("; ")),
                        "verdict",
                        "MET",
                        "confidence",
                        0.9)
                .encode());
    }
}
