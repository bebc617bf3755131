package dev.venire.rubric.voting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.Fixtures;
import dev.venire.v1.TunedPolicy;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Tests when a tuned policy stops with a verdict. */
class StoppingRuleTest {
    @Test
    void judgesThatAllFailDoNotPassOnTheBaseRate() {
        StoppingRule rule = new StoppingRule(Fixtures.parse(
                "{'steps':[{'judge':'a','bias':9,'met':[1],'unmet':[-1],'stop_below':0.1}]}",
                TunedPolicy.getDefaultInstance()));

        assertThat(rule.decision(List.of(BinaryVote.NOTHING))).isEqualTo(BinaryVote.NOTHING);
        assertThat(rule.decision(List.of(BinaryVote.MET))).isEqualTo(BinaryVote.MET);
    }
}
