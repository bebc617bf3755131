package dev.venire.app.engine.scaling;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoadHistoryTest {
    private static final LoadSample IDLE = new LoadSample(List.of(), 0, false, 0);
    private static final LoadSample REFUSING = new LoadSample(List.of(), 1, true, 0);

    private final LoadHistory history = new LoadHistory(0);

    @Test
    void aBurstCountsForAsLongAsItLastedUntilItLeavesTheWindow() {
        assertThat(demandAfter(REFUSING, 15)).isEqualTo(2);
        assertThat(demandAfter(IDLE, 16)).isEqualTo(2);
        assertThat(demandAfter(IDLE, 30)).isEqualTo(2);
        assertThat(demandAfter(IDLE, 42)).isEqualTo(0.4);
        assertThat(demandAfter(IDLE, 45)).isZero();
    }

    @Test
    void aSampleThatCameLateCountsForNoMoreThanTheWindow() {
        assertThat(demandAfter(REFUSING, 100)).isEqualTo(LoadSample.MAX_SATURATION);
    }

    @ParameterizedTest
    @CsvSource({"0.25, 0, 0.25", "0.25, 0.35, 0.5", "0, 0.7, 1", "0, 0.95, 4"})
    void theFullestResourceSetsTheDemand(double admissionUsed, double cpuUsed, double demand) {
        assertThat(demandAfter(new LoadSample(List.of(), admissionUsed, false, cpuUsed), 30))
                .isEqualTo(demand);
    }

    private double demandAfter(LoadSample sample, int second) {
        history.add(sample, SECONDS.toNanos(second));
        return history.mean(LoadHistory.WINDOW, LoadSample::demand);
    }
}
