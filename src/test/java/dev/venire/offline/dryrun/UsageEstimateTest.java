package dev.venire.offline.dryrun;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.app.engine.Setup;
import dev.venire.testing.AgentTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.v1.GradeRequest;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Compares estimates with the calls that grading really makes. */
class UsageEstimateTest extends AgentTestBase {
    @Test
    void theBuiltInCriteriaAreCounted() {
        UsageEstimate estimate = estimate(Fixtures.juries(provider, ""), List.of(requestFor(goodEvidence())));

        assertThat(estimate.min().getJudgeCalls())
                .isEqualTo(grade(requestFor(goodEvidence())).getUsage().getJudgeCalls());
        assertThat(estimate.max().getJudgeCalls())
                .as("five criteria, gaming and the cause")
                .isEqualTo(7);
    }

    @Test
    void aParaphraseIsCountedOnceForAllSubmissions() {
        String yaml = Fixtures.juries(provider, "")
                + "  reworded: {jury: one, perturbations: [paraphrase], paraphrase-by: f1}\n";
        List<GradeRequest> requests =
                List.of(Fixtures.request("reworded", "One."), Fixtures.request("reworded", "Two."));
        provider.answers(call -> call.model().equals("f1")
                ? FakeProvider.text("{\"text\":\"Otherwise.\"}")
                : FakeProvider.verdict("MET"));
        start(yaml);
        requests.forEach(this::grade);

        assertThat(estimate(yaml, requests).min().getJudgeCalls())
                .isEqualTo(provider.calls.get())
                .isEqualTo(5);
    }

    private UsageEstimate estimate(String yaml, List<GradeRequest> requests) {
        Setup setup = Setup.withoutKeys(configuration(yaml));
        DryRun dryRun = new DryRun(setup.configuration(), setup.compiledContracts());
        UsageEstimate estimate = new UsageEstimate();
        requests.forEach(request -> dryRun.addToEstimate(estimate, request));
        return estimate;
    }
}
