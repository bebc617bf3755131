package dev.venire.grading;

import static dev.venire.testing.FakeProvider.choose;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.FewShot;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.ScoreBounds;
import dev.venire.v1.Submission;
import dev.venire.v1.Vote;
import dev.venire.v1.Vote.Verdict;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The features of a contract, such as options, templates, examples and tags, each through a whole grade. */
class RubricLanguageTest extends EngineTestBase {
    private static final String LEVELS =
            "'options':[{'label':'poor','value':0.2},{'label':'fair','value':0.5},{'label':'good','value':1}]";

    @Test
    void eachJudgeGetsItsOwnOrderOfOptionsAndAReplayGetsItAgain() {
        provider.answers(call -> choose(call, "fair"));
        startJuries();
        GradeRequest request = Fixtures.parse(
                "{'policy':'all','submission':{},'contract':{'criteria':[{'id':'a','requirement':'How good?'," + LEVELS
                        + "}]}}");

        Grade grade = grade(request);

        assertThat(grade.getCriteria(0))
                .extracting(CriterionResult::getVerdict, CriterionResult::getOption, CriterionResult::getValue)
                .containsExactly(Verdict.CHOSEN, "fair", 0.5);
        assertThat(provider.received().stream()
                        .map(FakeProvider.Call::criterion)
                        .distinct())
                .hasSizeGreaterThan(1);
        assertThat(grade(request).getUsage().getCacheHits()).isEqualTo(5);
    }

    @ParameterizedTest
    @CsvSource({"'', false", "'''show_thinking'':true,', true"})
    void judgesSeeThinkingOnlyIfTheContractSaysSoAndChecksNever(String setting, boolean seen) {
        startJuries();

        Grade grade = grade(Fixtures.parse("""
                {'policy':'one','submission':{'messages':[{'role':'user','content':'AGAIN'},{'role':'assistant','content':'<think>SECRET Answer: 4</think>Five.'}]},
                 'contract':{%s'guidelines':'BE-STRICT','task_messages':[{'role':'system','content':'BE-BRIEF'}],
                   'criteria':[{'id':'a','requirement':'Holds.'},{'id':'b','contains':{'text':'4'}}]}}""".formatted(setting)));

        assertThat(provider.received().get(0).prompt())
                .containsSubsequence("BE-STRICT", "[system]\nBE-BRIEF", "<<<user ", "AGAIN", "<<<assistant ", "Five.");
        assertThat(provider.received().get(0).prompt().contains("SECRET")).isEqualTo(seen);
        assertThat(grade.getScore()).isEqualTo(0.5);
    }

    @Test
    void aTemplateTakesItsTaskAndReferenceFromTheRequest() {
        Fixtures.write(
                folder.resolve("contracts/qa.yaml"),
                "criteria: [{id: right, exact_match: {}}, {id: clear, requirement: Is clear.}]");
        start(Fixtures.juries(provider, "") + "contracts: contracts");
        String request =
                "{'policy':'one','contract_name':'qa','task_prompt':'Six sevens?','reference_answer':'42','submission':{'text':'42'}}";

        assertThat(grade(Fixtures.parse(request)).getScore()).isEqualTo(1);
        assertThat(provider.received().get(0).prompt())
                .containsSubsequence("Six sevens?", "Reference answer", "42", "# Submission");
        assertThat(grade(Fixtures.parse(request.replace("'42',", "'41',"))).getScore())
                .isEqualTo(0.5);
        assertThatThrownBy(() -> grade(Fixtures.parse(request.replace("'42',", "'',"))))
                .hasMessageContaining("unless there is a reference_answer");
    }

    @Test
    void examplesAreBalancedAndNeverTheSubmissionItself() {
        startJuries();
        GradeRequest.Builder request = Fixtures.request("one", "yes  0").toBuilder();
        FewShot.Builder fewShot =
                request.getContractBuilder().getFewShotBuilder().setCount(4);
        for (String text : List.of("yes 0", "yes 1", "yes 2", "no 0", "no 1", "no 2", "no 3", "no 4")) {
            fewShot.addExamplesBuilder()
                    .setSubmission(Submission.newBuilder().setText(text))
                    .addLabelsBuilder()
                    .setCriterionId("why")
                    .setLabel(text.startsWith("yes") ? "MET" : "unmet");
        }

        grade(request.build());

        String prompt = provider.received().get(0).prompt();
        assertThat(prompt).contains("yes 1", "yes 2").doesNotContain("yes 0");
        assertThat(prompt.lines().filter(line -> line.startsWith("It was graded: ")))
                .extracting(line -> line.substring(15))
                .containsExactly("MET", "UNMET", "MET", "UNMET");
    }

    @Test
    void tagsJudgesAndLengthEachGetTheirScore() {
        provider.answers(call -> verdict(call.model().equals("c1") ? "UNMET" : "MET"));
        startJuries();

        Grade grade = grade(Fixtures.parse("""
                {'policy':'all','submission':{'thinking':'a b c d e f','output':'one two'},'contract':{'unclamped':true,
                 'length_penalty':{'free_budget':4,'max_cap':8,'exponent':1,'scope':'THINKING_ONLY'},
                 'criteria':[{'id':'a','weight':2,'requirement':'Is right.','tags':['x','y']},{'id':'b','weight':-6,'requirement':'Is rude.','tags':['x']},
                             {'id':'c','weight':2,'contains':{'text':'two'}}]}}"""));

        assertThat(grade.getScore()).isEqualTo(-0.75);
        assertThat(grade.getLengthPenalty()).isEqualTo(0.25);
        assertThat(grade.getTagScoresMap()).isEqualTo(Map.of("x", -2.0, "y", 1.0));
        assertThat(grade.getJudgeScoresMap())
                .hasSize(5)
                .containsEntry("c1", 0.5)
                .containsEntry("c2", -0.5);
        assertThat(grade.getMeanAgreement()).isEqualTo(0.8);
    }

    @Test
    void boundsAllowForAnUndecidedCriterionBeingSkipped() {
        provider.answers(call -> FakeProvider.error(400, "no"));
        startJuries();

        Grade grade = grade(Fixtures.parse("""
                {'policy':'one','submission':{},'contract':{'cannot_assess':'SKIP',
                 'criteria':[{'id':'a','contains':{'text':'x'}},{'id':'b','requirement':'How good?',%s}]}}""".formatted(LEVELS)));

        assertThat(grade.getScoreBounds())
                .extracting(ScoreBounds::getLow, ScoreBounds::getHigh)
                .containsExactly(0.0, 0.5);
    }

    @Test
    void aCriterionMayNameItsOwnPolicy() {
        startJuries();
        String request =
                "{'submission':{},'contract':{'criteria':[{'id':'a','requirement':'A.'},{'id':'b','requirement':'B.','policy':'one'}]}}";

        assertThat(grade(Fixtures.parse(request)).getCriteriaList())
                .extracting(CriterionResult::getDecidedBy)
                .containsExactly("compact", "one");
        assertThatThrownBy(() -> grade(Fixtures.parse(request.replace("'one'", "'two'"))))
                .hasMessageStartingWith("contract.criteria[1].policy: unknown policy");
    }

    @Test
    void judgesOfTheAuthorsFamilyAreReplacedOrLeftOut() {
        start(Fixtures.juries(provider, "")
                .replaceAll("model: (c1|c2|f2),", "model: $1, family: Qwen,")
                .replace("ask: all}\n  compact", "ask: all, alternates: [f2, c3, f3]}\n  compact"));

        Grade grade = grade(Fixtures.request("all", "text").toBuilder()
                .setAuthorFamily("qwen")
                .build());

        assertThat(grade.getCriteria(0).getVotesList())
                .extracting(Vote::getJudge)
                .containsExactly("f3", "c3", "c4", "c5");
        assertThat(grade.getCriteria(0).getAgreement()).isEqualTo(1);
        assertThatThrownBy(() -> grade(Fixtures.request("one", "text").toBuilder()
                        .setAuthorFamily("qwen")
                        .build()))
                .hasMessageContaining("without a judge");
    }
}
