package dev.venire.llm.limit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.config.provider.RateLimits;
import dev.venire.config.provider.SpendingSettings;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the calculations behind rate limits and the spending cap, on a simulated clock. */
class LimitArithmeticTest {
    private static final long SECOND = 1_000_000_000;

    @ParameterizedTest
    @ValueSource(ints = {30, 600, 60_000})
    void aGreedyCallerUsesNearlyAllOfARateAndNoMinuteHoldsMore(int perMinute) {
        Quota quota = new LocalQuota(new RateLimits(1, perMinute, 0), () -> 1, 0);
        List<Long> sent = new ArrayList<>();
        for (long now = 100 * SECOND; now < 400 * SECOND; now += quota.delay(0, now)) {
            quota.take(0, now);
            sent.add(now);
        }

        assertThat(sent.size()).isGreaterThan(5 * perMinute * 97 / 100);
        assertThat(IntStream.range(perMinute, sent.size()))
                .allMatch(i -> sent.get(i) - sent.get(i - perMinute) > 60 * SECOND);
        assertThat(sent.stream().filter(time -> time == 100 * SECOND).count())
                .isLessThanOrEqualTo(Math.max(1, perMinute / 60));
    }

    @Test
    void estimatedTokensAreChargedAndThenCorrected() {
        Quota quota = new LocalQuota(new RateLimits(1, 0, 61_000), () -> 1, 0);

        quota.take(5_000, 0);
        assertThat(quota.delay(500, 0)).isEqualTo(5 * SECOND);
        quota.adjustTokens(-3_000, 0);
        assertThat(quota.delay(500, 0)).isEqualTo(2 * SECOND);
        quota.adjustTokens(1_000, 0);
        assertThat(quota.delay(500, 0)).isEqualTo(3 * SECOND);
    }

    @Test
    void aReplicaWithoutRedisUsesOnlyItsShare() {
        Quota quota = new LocalQuota(new RateLimits(1, 61, 0), () -> 4, 0);

        quota.take(0, 0);

        assertThat(quota.delay(0, 0)).isEqualTo(4 * SECOND);
    }

    @Test
    void aNewDayResetsTheDailyCapButNotTheCapPerRun() {
        AtomicReference<Instant> now = new AtomicReference<>(Instant.parse("2026-01-01T23:59:00Z"));
        InstantSource time = now::get;
        SpendingCap cap = new SpendingCap(new SpendingSettings(15, 10), null, time.withZone(ZoneOffset.UTC));

        cap.tryReserve(1);
        cap.settle(1, 10);
        assertThat(cap.reachedMessage()).hasValue("spending-cap.per-day of $10.0 is reached");
        now.set(now.get().plusSeconds(61));
        assertThat(cap.reachedMessage()).isEmpty();
        cap.tryReserve(1);
        cap.settle(1, 5);
        assertThat(cap.reachedMessage()).hasValue("spending-cap.per-run of $15.0 is reached");
    }
}
