package dev.venire.app.cli.grade;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.v1.Grade;
import dev.venire.v1.ScoreBounds;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RunSummaryTest {
    @Test
    void aMeanThatLeavesRowsOutHasTheLowerBoundOfAllRowsBesideIt() {
        RunSummary summary = new RunSummary(Set.of());
        summary.add(
                Grade.newBuilder().setStatus(Grade.Status.GRADED).setScore(1).build());
        assertThat(summary.table()).contains("1.000").doesNotContain("lower bound");

        summary.add(incomplete(0));
        summary.add(incomplete(0));
        summary.add(Grade.newBuilder().setStatus(Grade.Status.REJECTED).build());
        assertThat(summary.table()).contains("1/4", "1.000 (lower bound 0.250)");

        summary.add(incomplete(0.5));
        assertThat(summary.table()).contains("1/5", "1.000 (lower bound 0.300)");
    }

    private static Grade incomplete(double low) {
        return Grade.newBuilder()
                .setStatus(Grade.Status.INCOMPLETE)
                .setScoreBounds(ScoreBounds.newBuilder().setLow(low).setHigh(1))
                .build();
    }
}
