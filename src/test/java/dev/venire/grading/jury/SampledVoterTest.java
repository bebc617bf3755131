package dev.venire.grading.jury;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.venire.support.auth.Caller;
import dev.venire.support.input.Row;
import dev.venire.support.statistics.Proportion;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Multi;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Repeated samples, perturbations, calibration and spot checks, through a whole engine. */
class SampledVoterTest extends EngineTestBase {
    private static final String ALL_PERTURBATIONS =
            "perturbations: [formatting, names, option-order, paraphrase], paraphrase-by: f1";

    @ParameterizedTest
    @ValueSource(strings = {"", ",'options':[{'label':'MET','value':1},{'label':'UNMET','value':0}]"})
    void everyPerturbationReallyChangesThePromptAndAReplayIsFree(String options) {
        provider.answers(call -> call.model().equals("f1")
                ? FakeProvider.text("{\"text\":\"Gives the cause.\"}")
                : FakeProvider.choose(call, "MET"));
        startWithSampling(ALL_PERTURBATIONS);
        GradeRequest request = Fixtures.parse("{'contract':{'criteria':[{'id':'a','requirement':'Explains.'" + options
                + "}]},'submission':{'text':'x'}}");

        Grade grade = grade(request);

        assertThat(provider.received())
                .extracting(FakeProvider.Call::prompt)
                .hasSize(6)
                .doesNotHaveDuplicates()
                .filteredOn(prompt -> prompt.contains("Gives the cause."))
                .hasSize(1);
        assertThat(firstVote(grade).getPartsList())
                .extracting(Vote::getPerturbation)
                .containsExactly("none", "formatting", "names", "option-order", "paraphrase");
        assertThat(grade.getUsage().getJudgeCalls()).isEqualTo(6);
        assertThat(grade(request).getUsage().getJudgeCalls()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"majority, MET", "supermajority, CANNOT_ASSESS", "abstain-on-disagreement, CANNOT_ASSESS"})
    void samplesAreIndependentAndTheirDistributionIsReported(String rule, Vote.Verdict verdict) {
        provider.answers(call -> verdict(provider.calls.get() <= 5 ? "MET" : "UNMET"));
        startWithSampling("samples: 4, perturbations: [names], sample-aggregation: " + rule);

        CriterionResult result = grade("", "x").getCriteria(0);

        assertThat(result.getVerdict()).isEqualTo(verdict);
        assertThat(Fixtures.json(result.getReliability()))
                .contains(
                        "\"aggregation\":\"" + rule,
                        "\"distribution\":{\"MET\":5,\"UNMET\":3},\"consistency_rate\":0.625");
    }

    @Test
    void aFailedSampleIsAnUnknownAndAParaphraseThatChangesNothingIsAFailure() {
        provider.answersInOrder(verdict("MET"), verdict("UNMET"), FakeProvider.error(400, "no"));
        startWithSampling("samples: 3");
        assertThat(grade("", "x").getStatus()).isEqualTo(Grade.Status.INCOMPLETE);

        provider.answers(call -> FakeProvider.text("{\"text\":\"explains scattering.\"}"));
        startWithSampling(ALL_PERTURBATIONS);
        assertThat(Fixtures.json(grade("", "x").getFailure()))
                .contains("\"submission_may_be_cause\":false", "no new wording");
        assertThat(provider.calls).hasValue(1);
    }

    @Test
    void aCalibrationIsReportedWithEachVerdict() {
        Fixtures.write(folder.resolve("c.json"), """
                {"format_version":1,"source":"gold.csv","rates":[{"precision":0.5},{"requirement":"Explains scattering.","precision":0.9,"recall":0.8}]}""");
        startWithSampling("calibration: c.json");

        assertThat(Fixtures.json(grade("", "x").getCriteria(0).getReliability()))
                .contains("\"calibration_source\":\"gold.csv\",\"precision\":0.9,\"recall\":0.8");
        Fixtures.write(folder.resolve("c.json"), "{\"format_version\":2,\"new\":1}");
        assertThatThrownBy(() -> startWithSampling("calibration: c.json")).hasMessageContaining("newer Venire");
    }

    @Test
    void spotChecksFindABlindSpotThatUnanimityHides() {
        start("""
                providers:
                  small: {api: simulated, simulation: {error-rate: 0, blind-spot: 0.15}}
                  large: {api: simulated, simulation: {error-rate: 0}}
                judges: {a: {provider: small, model: a}, b: {provider: small, model: b}, f: {provider: large, model: f}}
                juries: {compact: [a, b], frontier: [f]}
                policies: {default: {jury: compact, escalate-to: frontier, spot-check: 0.1}}
                """);
        Supplier<List<Grade>> run = () -> engine.streams()
                .grade(
                        Caller.ANONYMOUS,
                        Multi.createFrom()
                                .range(0, 2_000)
                                .map(i -> Row.of(Fixtures.request("", "Explains scattering " + i))))
                .collect()
                .asList()
                .await()
                .atMost(TIMEOUT);

        List<Grade> grades = run.get();
        assertThat(run.get()).as("a replay, which is not checked again").hasSameSizeAs(grades);
        await().until(engine.spotChecks()::isIdle);

        double truth = (double) grades.stream().filter(Grade::getPassed).count() / grades.size();
        Proportion estimate = engine.spotChecks().agreement().get("default");
        assertThat(grades)
                .allMatch(grade -> grade.getCriteria(0).getVotesCount() == 2
                        && grade.getCriteria(0).getAgreement() == 1);
        assertThat(estimate.trials()).isBetween(160.0, 240.0);
        assertThat(truth).isBetween(estimate.low(), estimate.high()).isLessThan(0.9);
        assertThat(meters.get("venire.spot.check.agreement").gauge().value()).isEqualTo(estimate.value());
        System.out.printf(
                "True agreement %.3f; %.0f spot checks give %.3f to %.3f%n",
                truth, estimate.trials(), estimate.low(), estimate.high());
    }

    private void startWithSampling(String settings) {
        start(Fixtures.juries(provider, "")
                .replace("default: {jury: compact, escalate-to: frontier}", "default: {jury: one, " + settings + "}"));
    }
}
