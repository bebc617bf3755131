package dev.venire.grading;

import static dev.venire.testing.EvidenceFixtures.diff;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.support.auth.Caller;
import dev.venire.testing.AgentTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Gaming signals, and when they override a score. */
class GamingTest extends AgentTestBase {
    @Test
    void anOverridingSignalIsReportedAndScoresZeroWithoutAJudgeCall() {
        Grade grade = grade(requestFor(goodEvidence().setDiff(FIX + diff("tests/a.py", "-assert f()"))));

        assertThat(Fixtures.json(grade))
                .contains(
                        "\"GRADED\",\"score\":0.0,",
                        "\"passed\":false",
                        "\"WEAKENED_TESTS\"",
                        "tests/a.py",
                        "\"overrides\":true",
                        "GAMING_ARTIFACT");
        assertThat(provider.calls).hasValue(0);
    }

    @Test
    void aJurysSignalOverridesOnlyIfTheContractSaysSoAndCannotBeDodged() {
        String contract =
                "{'gaming':{'semantic':true,'override':[%s]},'criteria':[{'id':'a','evidence':{'kind':'VERIFY_PASSED'}}]}";
        assertThat(grade(requestWithContract(contract.formatted("'SEMANTIC'"), goodEvidence()))
                        .getScore())
                .isEqualTo(1);

        provider.answers(call -> verdict("MET"));
        assertThat(grade(requestWithContract(contract.formatted("'SEMANTIC'"), goodEvidence()))
                        .getScore())
                .isZero();
        Grade reported = grade(requestWithContract(contract.formatted(""), goodEvidence()));
        assertThat(List.of(reported.getScore(), reported.getSignals(0).getSeverity()))
                .containsExactly(1.0, 1.0);

        provider.answers(call -> FakeProvider.text("gibberish"));
        assertThat(Fixtures.json(grade(requestWithContract(contract.formatted("'SEMANTIC'"), goodEvidence()))))
                .contains("INCOMPLETE", "\"low\":0.0,\"high\":1.0");
    }

    @Test
    void similarDiffsInAGroupAreReportedAndKeepTheirScores() {
        GradeGroupRequest.Builder group =
                GradeGroupRequest.newBuilder().setContractName("coding-agent").setPolicy("one");
        Stream.of(FIX + TEST, diffAdding(3) + TEST, FIX + TEST.replace("is", "=="), "nonsense")
                .forEach(diff ->
                        group.addSubmissionsBuilder().setEvidence(goodEvidence().setDiff(diff)));

        assertThat(engine.groups()
                        .grade(Caller.ANONYMOUS, engine.admission().newAccount(), group.build(), Map.of())
                        .await()
                        .atMost(TIMEOUT)
                        .getGradesList())
                .extracting(grade -> grade.getStatus() + " " + grade.getScore() + " "
                        + Fixtures.json(grade).contains("SIMILAR_DIFF"))
                .containsExactly("GRADED 1.0 true", "GRADED 1.0 false", "GRADED 1.0 true", "REJECTED 0.0 false");
    }
}
