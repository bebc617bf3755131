package dev.venire.llm.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.llm.adaptive.SimulatedLoad.Work;
import dev.venire.llm.adaptive.SimulatedLoad.Workload;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests that the limit finds a queue, and nothing else, on a simulated clock. */
class LatencyLimitTest {
    private static final int MANY_SLOTS = 10_000;

    private final Random random = new Random(1);

    @ParameterizedTest
    @CsvSource({"1, 3, 0", "1, 0.5, 0.9", "8, 0.2, 0", "8, 2, 0.5", "8, 1, 0.9", "32, 5, 0.5"})
    void aSilentQueueIsShortenedAndTheServerStaysBusy(int slots, double seconds, double spread) {
        Workload workload = (inFlight, now) -> new Work(50, seconds * (1 + spread * (2 * random.nextDouble() - 1)));
        SimulatedLoad load = new SimulatedLoad(256, slots);
        load.run(3_000, workload);

        assertThat(load.run(5_000, workload)).isGreaterThan(0.97 * slots);
        assertThat(load.meanLatency).isLessThan(0.5 * 256 * seconds / slots);
    }

    @Test
    void aQueueThatNearsTheTimeoutIsFoundWithinAFewReplies() {
        SimulatedLoad load = new SimulatedLoad(256, 1);

        load.run(30, (inFlight, now) -> new Work(50, 3));

        assertThat(load.limit.limit()).isBetween(2, 12);
    }

    @Test
    void longAnswersAreNotTakenForAQueue() {
        SimulatedLoad load = new SimulatedLoad(64, MANY_SLOTS);
        load.run(500, (inFlight, now) -> new Work(10, 0.1));

        for (int i = 0; i < 2_000; i++) {
            load.run(1, (inFlight, now) -> {
                int tokens = 500 + random.nextInt(4_000);
                return new Work(tokens, 0.05 + tokens * 0.005);
            });
            assertThat(load.limit.limit()).isEqualTo(64);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {8, 64, 2_048})
    void latencyThatVariesByChanceCostsNoThroughput(int maxConcurrency) {
        SimulatedLoad load = new SimulatedLoad(maxConcurrency, MANY_SLOTS);

        double busy = load.run(50 * maxConcurrency, (inFlight, now) -> new Work(50, Math.exp(random.nextGaussian())));

        assertThat(busy).isGreaterThan(0.93 * maxConcurrency);
        assertThat(load.limit.limit()).isEqualTo(maxConcurrency);
    }

    @ParameterizedTest
    @ValueSource(doubles = {3, 50})
    void aProviderThatIsSlowForItsOwnReasonsGetsItsLimitBack(double seconds) {
        SimulatedLoad load = new SimulatedLoad(64, MANY_SLOTS);
        load.run(500, (inFlight, now) -> new Work(50, 0.2));

        assertThat(load.run(3_000, (inFlight, now) -> new Work(50, seconds))).isGreaterThan(0.93 * 64);
        assertThat(load.limit.limit()).isEqualTo(64);
    }

    @Test
    void onePauseIsNotTakenForAQueue() {
        SimulatedLoad load = new SimulatedLoad(64, MANY_SLOTS);

        for (int i = 0; i < 5_000; i++) {
            load.run(1, (inFlight, now) -> new Work(50, now > 3 && now < 4 ? 7 - now : 0.1));
            assertThat(load.limit.limit()).isEqualTo(64);
        }
    }

    @Test
    void aLargerBatchThatServesMoreCallsIsKeptAlthoughEachIsSlower() {
        SimulatedLoad load = new SimulatedLoad(256, MANY_SLOTS);

        load.run(20_000, (inFlight, now) -> new Work(50, 1 + inFlight / 64.0));

        assertThat(20_000 / load.now()).isGreaterThan(0.97 * 256 / (1 + 256 / 64.0));
    }

    @Test
    void theLimitReturnsWhenTheQueueIsGone() {
        SimulatedLoad load = new SimulatedLoad(256, MANY_SLOTS);
        load.run(3_000, (inFlight, now) -> new Work(50, Math.max(1, inFlight / 8.0)));
        assertThat(load.limit.limit()).isLessThanOrEqualTo(64);

        load.run(1_500, (inFlight, now) -> new Work(50, 1));

        assertThat(load.limit.limit()).isEqualTo(256);
    }

    @Test
    void eachWaveOfTimeoutsHalvesTheLimitButAHangingServerKeepsEightCalls() {
        LatencyLimit limit = new LatencyLimit(64, Duration.ofSeconds(1), 0);

        List<Integer> limits = IntStream.range(0, 5)
                .mapToObj(wave -> {
                    LatencyLimit.Sent sent = limit.onSend(10L * wave + 1);
                    for (int inFlight = limit.limit(); inFlight > 0; inFlight--) {
                        limit.onTimeout(sent, inFlight, 10L * wave + 5);
                    }
                    return limit.limit();
                })
                .toList();

        assertThat(limits).containsExactly(32, 16, 8, 8, 8);
    }
}
