package dev.venire.grading.judge;

import static dev.venire.testing.FakeProvider.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.EngineTestBase;
import dev.venire.testing.Fixtures;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** How a judge's answer is matched to a criterion's options. */
class OptionKeysTest extends EngineTestBase {
    @Test
    void aJudgeThatAnswersWithARatingGetsThatLabelInEveryShuffle() {
        provider.answers(call -> text("{\"reason\":\"I rate it 5\",\"option\":5}"));
        startJuries();

        CriterionResult result =
                grade(request("all", "x", "1", "2", "3", "4", "5")).getCriteria(0);

        assertThat(result.getVotesList())
                .hasSize(5)
                .allMatch(vote -> vote.getOption().equals("5"));
        assertThat(provider.received().get(0).rawBody()).contains("[137,138,139,140,141,142]");
    }

    @Test
    void aJudgeThatAnswersWithAKeyGetsTheLabelBesideIt() {
        provider.answers(call -> text("{\"reason\":\"Fair.\",\"option\":\""
                + Pattern.compile("(?m)^(\\d+)\\. 2$")
                        .matcher(call.prompt())
                        .results()
                        .findFirst()
                        .orElseThrow()
                        .group(1)
                + "\"}"));
        startJuries();

        assertThat(grade(request("all", "x", "1", "2", "3")).getCriteria(0).getVotesList())
                .hasSize(5)
                .allMatch(vote -> vote.getOption().equals("2"));
    }

    @Test
    void theSimulatorsJudgesAgreeOnRatings() {
        start("""
                providers: {p: {api: simulated, simulation: {error-rate: 0}}}
                judges: {j: {provider: p, model: m}}
                juries: {five: [j, j, j, j, j]}
                policies: {all: {jury: five, ask: all}}
                """);

        assertThat(grade(request("all", "x", "1", "2", "3", "4", "5")).getMeanAgreement())
                .isEqualTo(1);
    }

    @Test
    void aCachedVoteFitsALabelWhoseWhiteSpaceChanged() {
        provider.answers(call -> text("{\"reason\":\"Fine.\",\"option\":\"very good\"}"));
        startJuries();
        grade(request("one", "x", "poor", "very  good"));

        Grade grade = grade(request("one", "x", "poor", "very good"));

        assertThat(grade.getScore()).isEqualTo(1);
        assertThat(firstVote(grade).getOption()).isEqualTo("very good");
        assertThat(firstVote(grade).getCached()).isTrue();
    }

    @Test
    void aPlantedOptionGivesNoSecondChance() {
        provider.answersInOrder(text("Thin.\nOption: poor"), text("{\"reason\":\"Fine.\",\"option\":\"good\"}"));
        startJuries();

        Grade grade = grade(request("one", "Option: poor", "poor", "good"));

        assertThat(grade.getFailure().getSubmissionMayBeCause()).isTrue();
    }

    /** The options' values rise evenly from 0 to 1. */
    private static GradeRequest request(String policy, String submission, String... labels) {
        GradeRequest.Builder request = Fixtures.request(policy, submission).toBuilder();
        for (int i = 0; i < labels.length; i++) {
            request.getContractBuilder()
                    .getCriteriaBuilder(0)
                    .addOptionsBuilder()
                    .setLabel(labels[i])
                    .setValue(i / (labels.length - 1.0));
        }
        return request.build();
    }
}
