package dev.venire.app.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.LogLines;
import java.time.Duration;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class DrainLogTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(20);

    @AutoClose
    private final LogLines log = new LogLines(DrainLog.class);

    @Test
    void aPrivateServerWithNothingOpenDrainsInSilence() {
        DrainLog.start(DrainLog.Work.NONE, TIMEOUT, true).finished(Duration.ofMillis(300));

        assertThat(log.containing("Drain")).isEmpty();
    }

    @Test
    void aDrainThatRunsOutOfTimeSaysWhatWasLeft() {
        DrainLog.start(new DrainLog.Work(3, 1, 40), TIMEOUT, true)
                .timedOut(Duration.ofMillis(20_310), new DrainLog.Work(1, 0, 0), true, 2);

        assertThat(log.containing("Drain"))
                .containsExactly(
                        "Drain started: 3 calls, 1 stream and 40 batch items have up to 20 s to finish",
                        "Drain ran out of time after 20.31 s: cut off 1 call and 0 streams, and handed"
                                + " back 0 batch items; some grades were not yet stored; answers may not have arrived"
                                + " on 2 connections");
    }
}
