package dev.venire.grading;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.offline.calibration.Calibrator;
import dev.venire.offline.dryrun.DryRun;
import dev.venire.offline.dryrun.UsageEstimate;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.Scale;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.CompareRequest;
import dev.venire.v1.Comparison;
import dev.venire.v1.Comparison.Winner;
import dev.venire.v1.Contract;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.PairResult;
import dev.venire.v1.Submission;
import dev.venire.v1.Vote.Verdict;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A jury is paid only for what code could not confirm. */
class AcceptIfTest extends EngineTestBase {
    private static final String ACCEPT_NUMBER = "'accept_if':{'number':{}}";

    @BeforeEach
    void startEngine() {
        provider.answers(call -> verdict("UNMET"));
        startJuries();
    }

    @Test
    void aMetCheckSettlesTheCriterionWithoutAJudge() {
        Grade grade = grade(request(ACCEPT_NUMBER, "Answer: 42"));

        assertThat(grade.getScore()).isEqualTo(1);
        assertThat(Fixtures.json(grade.getCriteria(0)))
                .contains("\"MET\"", "\"decided_by\":\"accept_if\"", "\"extracted\":\"42\"")
                .doesNotContain("reason");
        assertThat(provider.calls).hasValue(0);
    }

    @ParameterizedTest
    @CsvSource({"MET, 1", "UNMET, 0"})
    void afterAMissTheJuryDecidesAndTheTraceSaysWhatTheCheckSaw(String verdict, double score) {
        provider.answers(call -> verdict(verdict));

        Grade grade = grade(request(ACCEPT_NUMBER, "Answer: the usual one"));

        assertThat(grade.getScore()).isEqualTo(score);
        assertThat(grade.getCriteria(0).getDecidedBy()).isEqualTo("one");
        assertThat(grade.getCriteria(0).getExtracted()).isEqualTo("the usual one");
        assertThat(grade.getCriteria(0).getReason()).startsWith("accept_if was not met");
    }

    @Test
    void aMissDoesNotTurnAFailedJuryIntoAScore() {
        provider.answers(call -> FakeProvider.text("Hm."));

        Grade grade = grade(request("'accept_if':{'json_schema':{'schema':{'type':'array'}}}", "{}"));

        assertThat(grade.getStatus()).isEqualTo(Grade.Status.INCOMPLETE);
        assertThat(grade.getCriteria(0).getReason()).isEqualTo("accept_if was not met: object found, array expected");
    }

    @Test
    void judgesAreSentTheSameTextAsWithoutTheCheck() {
        grade(request("'tags':[]", "Answer: 41"));

        assertThat(grade(request(ACCEPT_NUMBER, "Answer: 41")).getUsage().getCacheHits())
                .isEqualTo(1);
    }

    @Test
    void anAcceptedCriterionGetsItsHighestOptionAndIsNotBlended() {
        String options =
                ",'options':[{'label':'so-so','value':0.5},{'label':'best','value':0.9},{'label':'bad','value':0}]";
        String blend = ",'blend':{'heuristic':{'contains':{'text':'absent'}},'weight':0.5}";

        CriterionResult result =
                grade(request(ACCEPT_NUMBER + options + blend, "42")).getCriteria(0);

        assertThat(result.getOption()).isEqualTo("best");
        assertThat(result.getValue()).isEqualTo(0.9);
    }

    @Test
    void anAcceptedPenaltyIsChargedAndCountsInEveryJudgesScore() {
        provider.answers(call -> verdict("MET"));
        GradeRequest.Builder request =
                request(ACCEPT_NUMBER + ",'weight':-1", "42").toBuilder().setPolicy("thrice");
        request.getContractBuilder()
                .addCriteriaBuilder()
                .setId("why")
                .setRequirement("Explains.")
                .setWeight(4);

        Grade grade = grade(request.build());

        assertThat(grade.getScore()).isEqualTo(0.75);
        assertThat(grade.getJudgeScoresMap()).isEqualTo(Map.of("c1", 0.75));
    }

    @Test
    void aGateThatIsNotMetComesFirst() {
        String settings = ACCEPT_NUMBER + ",'gate':{'contains':{'text':'because'}}";

        assertThat(grade(request(settings, "42")).getCriteria(0))
                .extracting(CriterionResult::getDecidedBy, CriterionResult::getVerdict)
                .containsExactly("gate", Verdict.UNMET);
        assertThat(grade(request(settings, "Just because.\nAnswer: 42")).getScore())
                .isEqualTo(1);
        assertThat(provider.calls).hasValue(0);
    }

    @Test
    void withoutItsEvidenceTheCheckLeavesTheCriterionToTheJury() {
        Grade grade = grade(request("'accept_if':{'evidence':{'kind':'VERIFY_PASSED'}}", "Done."));

        assertThat(grade.getScore()).isZero();
        assertThat(grade.getCriteria(0).getReason()).isEqualTo("accept_if was not met: it needs evidence.verify");
    }

    @Test
    void aMistakeIsRefusedBeforeAnyJudgeIsPaid() {
        GradeRequest request = request(ACCEPT_NUMBER, "42");
        GradeRequest.Builder onACheck = request.toBuilder();
        onACheck.getContractBuilder().getCriteriaBuilder(0).getValidJsonBuilder();

        assertThatThrownBy(() ->
                        grade(request.toBuilder().setReferenceAnswer("a few").build()))
                .hasMessageContaining("criteria[0].accept_if.");
        assertThatThrownBy(() -> grade(request("'accept_if':{'requirement':'Right.'}", "42")))
                .hasMessageContaining("criteria[0].accept_if: must hold one code check");
        assertThatThrownBy(() -> grade(onACheck.build())).hasMessageContaining("a code check takes no");
        assertThat(provider.calls).hasValue(0);
    }

    @Test
    void twoAcceptedSubmissionsTieWithoutAJudge() {
        Comparison comparison = compare(ACCEPT_NUMBER, "42", "Answer: 42.0");

        assertThat(comparison.getCriteria(0).getDecidedBy()).isEqualTo("accept_if");
        assertThat(comparison.getWinner()).isEqualTo(Winner.TIE);
        assertThat(provider.calls).hasValue(0);
    }

    @ParameterizedTest
    @CsvSource({"1, sure, A, one", "1, vague, TIE, accept_if", "-1, sure, TIE, accept_if", "-1, vague, B, one"})
    void whereOnlyOneIsAcceptedTheJuryCannotRateTheOtherHigher(
            int weight, String preferred, Winner winner, String decidedBy) {
        provider.answers(call -> {
            boolean isFirst =
                    call.prompt().indexOf(preferred + ".") < call.prompt().indexOf("# Submission B");
            return FakeProvider.text(
                    "{\"reason\":\"So.\",\"winner\":\"" + (isFirst ? "A" : "B") + "\",\"confidence\":1}");
        });
        String settings = ACCEPT_NUMBER + ",'weight':" + weight;

        PairResult forward = compare(settings, "sure.\nAnswer: 42", "vague.").getCriteria(0);
        PairResult backward = compare(settings, "vague.", "sure.\nAnswer: 42").getCriteria(0);

        assertThat(forward.getWinner()).isEqualTo(winner);
        assertThat(List.of(forward.getDecidedBy(), backward.getDecidedBy())).containsOnly(decidedBy);
    }

    @Test
    void theEstimateLeavesOutWhatCodeSettles() {
        DryRun dryRun = new DryRun(configuration(Fixtures.juries(provider, "")), Map.of());
        UsageEstimate estimate = new UsageEstimate();

        for (String text : List.of("42", "41", "42.0", "many")) {
            dryRun.addToEstimate(estimate, request(ACCEPT_NUMBER, text));
            grade(request(ACCEPT_NUMBER, text));
        }

        assertThat(estimate.max().getJudgeCalls())
                .isEqualTo(provider.calls.get())
                .isEqualTo(2);
    }

    @Test
    void whatCodeSettledDoesNotFlatterTheJurysCalibration() {
        CompiledContract contract = CompiledContract.of(contract(ACCEPT_NUMBER));
        Calibrator calibrator = new Calibrator();

        for (String text : List.of("42", "Answer: the usual one")) {
            GradeRequest request = request(ACCEPT_NUMBER, text);
            calibrator.add(
                    contract, contract.parse(request.getSubmission()), grade(request), Map.of("same", Scale.MET));
        }

        assertThat(calibrator.calibration("test").getRates(0).getRecall()).isZero();
    }

    private Comparison compare(String settings, String a, String b) {
        CompareRequest request = CompareRequest.newBuilder()
                .setPolicy("one")
                .setContract(contract(settings))
                .setA(Submission.newBuilder().setText(a))
                .setB(Submission.newBuilder().setText(b))
                .build();
        return engine.pairs()
                .compare(engine.admission().newAccount(), request)
                .await()
                .atMost(TIMEOUT);
    }

    private static GradeRequest request(String settings, String text) {
        return Fixtures.request("one", text).toBuilder()
                .setContract(contract(settings))
                .build();
    }

    private static Contract contract(String settings) {
        return Fixtures.parse(
                "{'reference_answer':'42','criteria':[{'id':'same','requirement':'Gives the same result.'," + settings
                        + "}]}",
                Contract.getDefaultInstance());
    }
}
