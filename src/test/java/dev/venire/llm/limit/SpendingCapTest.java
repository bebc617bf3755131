package dev.venire.llm.limit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.config.provider.SpendingSettings;
import dev.venire.support.redis.ReconnectingRedis;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.RealRedis;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;

/** The gauges of the spending caps, around midnight in UTC. */
class SpendingCapTest extends EngineTestBase {
    private static final Instant MIDNIGHT = Instant.parse("2026-01-02T00:00:00Z");

    private final MeterRegistry gauges = new SimpleMeterRegistry();
    private volatile Instant now = MIDNIGHT.minusSeconds(1);

    @Test
    void onlyACapThatIsSetHasGauges() {
        newCap(new SpendingSettings(15, Double.POSITIVE_INFINITY), null).bindTo(gauges);

        assertThat(gauges.getMeters()).hasSize(2);
        assertThat(gauge("venire.spending.cap.usd", "run")).isEqualTo(15);
        assertThat(gauge("venire.spent.usd", "run")).isZero();
    }

    @Test
    void theDaysTotalStartsAgainAtMidnightWithoutACall() {
        SpendingCap cap = newCap(new SpendingSettings(15, 10), null);
        cap.bindTo(gauges);
        spend(cap, 4);
        assertThat(gauge("venire.spent.usd", "day")).isEqualTo(4);

        now = MIDNIGHT;

        assertThat(gauge("venire.spent.usd", "day")).isZero();
        assertThat(gauge("venire.spent.usd", "run")).isEqualTo(4);
    }

    @Test
    void aCallThatEndsAfterMidnightCountsForTheNewDay() {
        SpendingCap cap = newCap(new SpendingSettings(15, 10), null);
        cap.bindTo(gauges);
        spend(cap, 4);
        cap.tryReserve(1);

        now = MIDNIGHT;
        cap.settle(1, 2);

        assertThat(gauge("venire.spent.usd", "day")).isEqualTo(2);
    }

    @Test
    void anIdleReplicaFollowsTheFleetsTotalIntoTheNewDay() throws Exception {
        SpendingSettings caps = new SpendingSettings(Double.POSITIVE_INFINITY, 10);
        try (RealRedis server = new RealRedis();
                ReconnectingRedis redis = new ReconnectingRedis(
                        FakeProvider.VERTX, configuration(server.configLine()).redis(), 1);
                SpendingCap idle = newCap(caps, redis)) {
            idle.bindTo(gauges);
            String key = ReconnectingRedis.KEY_PREFIX + "spent:2026-01-02";

            now = MIDNIGHT;
            eventually(() -> assertThat(server.command("EXISTS " + key)).startsWith(":1"));
            server.command("SET " + key + " 3");

            eventually(() -> assertThat(gauge("venire.spent.usd", "day")).isEqualTo(3));
        }
    }

    private SpendingCap newCap(SpendingSettings caps, ReconnectingRedis redis) {
        InstantSource time = () -> now;
        return new SpendingCap(caps, redis, time.withZone(ZoneOffset.UTC));
    }

    private static void spend(SpendingCap cap, double dollars) {
        cap.tryReserve(dollars);
        cap.settle(dollars, dollars);
    }

    private double gauge(String name, String period) {
        return gauges.get(name).tag("period", period).gauge().value();
    }
}
