package dev.venire.llm.adaptive;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.IntPredicate;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Tests the limit on a simulated clock, against a server that answers in about a second and throttles at once. */
class ThrottleLimitTest {
    private static final long SECOND = 1_000_000_000;

    private record Call(long sentAt, long endsAt, int inFlightWhenSent, boolean throttled) {}

    private final Random random = new Random(1);
    private final ThrottleLimit limit = new ThrottleLimit(256, 0);
    private final PriorityQueue<Call> inFlight = new PriorityQueue<>(Comparator.comparingLong(Call::endsAt));
    private long now = 1;
    private int accepted;
    private int replies;
    private int throttles;

    @ParameterizedTest
    @CsvSource({"RATE_LIMITED, 1", "RATE_LIMITED, 8", "SERVER_FULL, 8", "SERVER_FULL, 100"})
    void aFullServersCapacityIsFoundAtOnceAndKeptInUse(Throttle throttle, int slots) {
        run(0.4, throttle, busy -> busy >= slots);
        assertThat(limit.limit()).isEqualTo(slots);

        run(200, throttle, busy -> busy >= slots);

        assertThat(replies).isGreaterThan(200 * slots * 95 / 100);
        assertThat(throttles).isLessThan(replies / 5);
    }

    @ParameterizedTest
    @EnumSource
    void theLimitReturnsSoonAfterAnOutage(Throttle throttle) {
        run(1, throttle, busy -> true);
        assertThat(limit.limit()).isEqualTo(1);
        assertThat(limit.needsPause(0)).isTrue();

        run(15, throttle, busy -> false);

        assertThat(limit.limit()).isEqualTo(256);
    }

    @ParameterizedTest
    @CsvSource({"RATE_LIMITED, 0.04", "SERVER_FULL, 0.04", "SERVER_FULL, 0.2"})
    void strayThrottlesLeaveTheLimitAlone(Throttle throttle, double fraction) {
        run(100, throttle, busy -> random.nextDouble() < fraction);

        assertThat(replies).isGreaterThan(100 * 256 * 95 / 100);
    }

    /** Keeps as many calls in flight as the limit allows, and counts their outcomes. */
    private void run(double seconds, Throttle throttle, IntPredicate throttlesWhenBusyWith) {
        replies = 0;
        throttles = 0;
        for (long end = now + (long) (seconds * SECOND); ; ) {
            while (limit.hasRoom(inFlight.size())) {
                boolean throttled = throttlesWhenBusyWith.test(accepted);
                accepted += throttled ? 0 : 1;
                long latency = (long) ((throttled ? SECOND / 100 : SECOND) * (0.5 + random.nextDouble()));
                inFlight.add(new Call(now, now + latency, inFlight.size() + 1, throttled));
            }
            if (inFlight.element().endsAt() > end) {
                return;
            }
            Call call = inFlight.remove();
            now = call.endsAt();
            if (call.throttled()) {
                throttles++;
                limit.onThrottle(throttle, call.sentAt(), call.inFlightWhenSent(), inFlight.size(), 0, now);
            } else {
                accepted--;
                replies++;
                limit.onReply(now);
            }
        }
    }
}
