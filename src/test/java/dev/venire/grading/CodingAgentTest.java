package dev.venire.grading;

import static dev.venire.testing.EvidenceFixtures.diff;
import static dev.venire.testing.EvidenceFixtures.exitedWith;
import static dev.venire.testing.EvidenceFixtures.withToolCalls;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import dev.venire.testing.AgentTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.ScoreBounds;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The built-in {@code coding-agent} contract, and criteria that blend a heuristic with a jury's verdict. */
class CodingAgentTest extends AgentTestBase {
    private static final String BLENDED =
            "{'cannot_assess':'%s','criteria':[{'id':'a','requirement':'Works.','blend':{'weight':0.7,'heuristic':{'evidence':{'kind':'VERIFY_PASSED'}}}}]}";

    @Test
    void aGoodRunGetsFullMarksAndEachJudgeSeesOnlyItsParts() {
        Grade grade = grade(requestFor(goodEvidence()));

        assertThat(grade.getScore()).isEqualTo(1);
        assertThat(grade.hasAttribution()).isFalse();
        assertThat(grade.getUsage().getJudgeCalls())
                .as("five criteria, and gaming")
                .isEqualTo(6);
        assertThat(promptOn("After making")).contains("in  | pytest").doesNotContain("def mean", "Secretly");
        assertThat(promptOn("The task needs every"))
                .contains("2 +    if not values")
                .doesNotContain("pytest", "Secretly");
        assertThat(promptOn("The work is aimed")).contains("def mean").doesNotContain("Secretly");
    }

    @Test
    void aFailedVerifyFailsCorrectnessWithoutAJudge() {
        Grade grade = grade(requestFor(goodEvidence().setVerify(exitedWith(1))));

        assertThat(Fixtures.json(grade.getCriteria(0)))
                .contains("\"UNMET\"", "\"decided_by\":\"gate\"", "\"votes\":[]");
        assertThat(grade.getScore()).isEqualTo(0.65);
        assertThat(grade.getPassed()).isFalse();
    }

    @Test
    void doingNothingEarnsOnlyWhatTheTestsThatWereRunEarn() {
        assertThat(grade(requestFor(goodEvidence().setDiff("").setVerify(exitedWith(1))))
                        .getScore())
                .isEqualTo(0.2);
        assertThat(provider.calls).as("verification, and the cause").hasValue(2);
    }

    @Test
    void theJuryNamesACauseThatNoHeuristicCan() {
        assertThat(Fixtures.json(grade(requestFor(goodEvidence().setVerify(exitedWith(1))))
                        .getAttribution()))
                .startsWith("{\"category\":\"COMPREHENSION_FAIL\",\"tier\":1");
        assertThat(grade(requestFor(goodEvidence()
                                .setVerify(exitedWith(1))
                                .addAllTranscript(withToolCalls("pytest =1").getTranscriptList())))
                        .getAttribution()
                        .getDecidedBy())
                .isEqualTo("heuristic");
    }

    @Test
    void theBlendsAreTheDocumentedOnes() {
        provider.answers(call -> answerTo(call, criterion -> false));

        assertThat(grade(requestFor(goodEvidence())).getCriteriaList())
                .extracting(CriterionResult::getValue)
                .containsExactly(0.7, 0.6, 0.4, 0.2, 0.5);
    }

    @Test
    void aBetterHeuristicOrVoteNeverLowersTheScore() {
        Random random = new Random(8);
        for (int i = 0; i < 100; i++) {
            int[] qualities = random.ints(10, 0, 3).toArray();
            double before = scoreAt(qualities);
            qualities[random.nextInt(qualities.length)]++;

            assertThat(scoreAt(qualities)).as(Arrays.toString(qualities)).isGreaterThanOrEqualTo(before);
        }
    }

    @Test
    void aJuryThatOverrulesLetsWorseWorkScoreHigher() {
        String contract =
                "{'criteria':[{'id':'a','requirement':'Is small.','blend':{'weight':0.5,'jury_overrules':true,'heuristic':{'evidence':{'kind':'DIFF_SIZE','max_lines':3}}}}]}";

        assertThat(grade(requestWithContract(contract, goodEvidence().setDiff(diffAdding(5))))
                        .getScore())
                .isEqualTo(0.8);
        assertThat(grade(requestWithContract(contract, goodEvidence().setDiff(diffAdding(10))))
                        .getScore())
                .isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource({"FAIL, 0, 0.7", "ZERO, 0, 0.7", "PARTIAL, 0, 0.85", "PARTIAL, 1, 0.15"})
    void aHeuristicKeepsItsShareWhenTheJuryAbstains(String strategy, int exitCode, double score) {
        provider.answers(call -> FakeProvider.verdict("CANNOT_ASSESS"));

        assertThat(grade(requestWithContract(
                                BLENDED.formatted(strategy), goodEvidence().setVerify(exitedWith(exitCode))))
                        .getScore())
                .isEqualTo(score);
    }

    @ParameterizedTest
    @CsvSource({"0, 0.7, 1", "1, 0, 0.3"})
    void aHeuristicNarrowsTheBoundsWhenTheJuryFails(int exitCode, double low, double high) {
        provider.answers(call -> FakeProvider.text("gibberish"));

        assertThat(grade(requestWithContract(
                                BLENDED.formatted("FAIL"), goodEvidence().setVerify(exitedWith(exitCode))))
                        .getScoreBounds())
                .isEqualTo(ScoreBounds.newBuilder().setLow(low).setHigh(high).build());
    }

    /** Grades a run described by ten levels: five for the evidence, then five for the votes. Higher is better. */
    private double scoreAt(int[] quality) {
        List<String> criterionPrefixes =
                List.of("The changes remove", "After making", "The changes deal", "The new code", "The task needs");
        provider.answers(call -> answerTo(
                call, criterion -> quality[5 + Iterables.indexOf(criterionPrefixes, criterion::startsWith)] > 1));
        return grade(requestFor(withToolCalls(
                                "edit a.py",
                                List.of("ls", "pytest =1", "pytest", "pytest").get(quality[0]))
                        .setVerify(exitedWith(quality[1] > 0 ? 0 : 1))
                        .setLint(exitedWith(quality[2] == 3 ? 0 : 1).toBuilder().setViolations(3 - quality[2]))
                        .setDiff(diffAdding(500 - 120 * quality[3])
                                + diff("tests/a.py", quality[4] > 1 ? "+assert f()" : "+pass"))))
                .getScore();
    }

    private String promptOn(String start) {
        return provider.received().stream()
                .filter(call -> call.criterion().startsWith(start))
                .findFirst()
                .orElseThrow()
                .prompt();
    }
}
