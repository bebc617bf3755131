package dev.venire.llm.limit;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.venire.config.provider.RateLimits;
import dev.venire.llm.adaptive.ThrottleLimit;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LimiterTest {

    /** Calls take 2 s and 100 tokens, 10 fill the slots, and 100 more are queued. Pacing stays a little under a quota. */
    @ParameterizedTest
    @CsvSource({
        "0,    0,      1, 1",
        "6000, 0,      1, 1",
        "900,  0,      1, 0.2",
        "900,  0,      2, 0.05",
        "900,  0,      4, 0",
        "6000, 90000,  1, 0.2"
    })
    void callsThatWaitForSlotsCountOnlyAsFarAsTheQuotaCouldServeThem(
            int requestsPerMinute, int tokensPerMinute, int replicas, double fraction) {
        Quota quota = new LocalQuota(new RateLimits(10, requestsPerMinute, tokensPerMinute), () -> replicas, 0);
        Limiter limiter = new Limiter(quota, new ThrottleLimit(10, 0), 10, new SimpleMeterRegistry(), Tags.empty());
        for (int call = 0; call < 11; call++) {
            limiter.take(100, 0);
        }
        limiter.release(100, CallResult.CANCELLED, 0, SECONDS.toNanos(2));

        assertThat(limiter.fractionWithinQuota(100)).isCloseTo(fraction, within(0.01));
    }
}
