package dev.venire.app.server;

import static dev.venire.testing.FakeProvider.error;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RealRedis;
import dev.venire.testing.StreamClient;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import dev.venire.v1.Vote;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A long stream of grades stays correct while the provider fails in many ways and Redis is killed. */
class ChaosIT {
    private static final int REQUESTS = 3_000;

    /** Judges vote alike on all items of a kind, so grading one of each without faults gives every expected score. */
    private static final int KINDS = 500;

    private static final List<FakeProvider.Answer> FAULTS = List.of(
            error(429, "busy"),
            error(500, "oops"),
            FakeProvider.reset(),
            FakeProvider.stall(),
            FakeProvider.text("%$#@ garbage"));

    @AutoClose
    private final FakeProvider provider = new FakeProvider();

    @AutoClose
    private final RealRedis redis = new RealRedis();

    @Test
    @Timeout(300)
    void withAFifthOfCallsFailingAndRedisKilledEveryRequestGetsOneRightAnswer(@TempDir Path folder) throws Exception {
        try (VenireProcess server = VenireProcess.serve(
                folder, Fixtures.juries(provider, "max-concurrency: 1024, timeout: 3s") + redis.configLine())) {
            provider.answers(ChaosIT::deterministicVote);
            List<Grade> withoutFaults = stream(server, KINDS, true).grades.get(3, TimeUnit.MINUTES);
            Random random = new Random(5);
            provider.answers(call ->
                    random.nextInt(5) == 0 ? FAULTS.get(random.nextInt(FAULTS.size())) : deterministicVote(call));

            StreamClient client = stream(server, REQUESTS, false);
            Awaitility.await().atMost(Duration.ofMinutes(3)).until(() -> client.answered.get() > REQUESTS / 2);
            redis.close();
            List<Grade> withFaults = client.grades.get(3, TimeUnit.MINUTES);

            assertThat(withoutFaults).hasSize(KINDS).allMatch(Grade::hasScore);
            assertThat(withFaults)
                    .extracting(Grade::getIndex)
                    .isEqualTo(IntStream.range(0, REQUESTS).boxed().toList());
            List<Grade> changed = withFaults.stream()
                    .filter(grade -> !grade.hasScore()
                            || grade.getScore()
                                    != withoutFaults
                                            .get(grade.getIndex() % KINDS)
                                            .getScore())
                    .toList();
            assertThat(changed)
                    .extracting(grade -> grade.getCriteria(0))
                    .allMatch(criterion -> criterion.getEscalated()
                            && criterion.getVotesList().stream().anyMatch(Vote::hasFailure));
            assertThat(changed)
                    .filteredOn(Grade::hasScore)
                    .noneMatch(grade -> withoutFaults
                            .get(grade.getIndex() % KINDS)
                            .getCriteria(0)
                            .getEscalated());
            assertThat(changed).hasSizeLessThan(REQUESTS / 50);
            assertThat(server.log()).contains("Redis cannot be used");
            assertThat(server.significantLogLines())
                    .hasSizeLessThanOrEqualTo(1)
                    .allMatch(line -> line.contains("Redis"));
            System.out.printf(
                    "%d calls, %d failed votes, %d other scores, %d incomplete%n",
                    provider.calls.get(),
                    (int) server.metric("venire_failed_votes_total"),
                    changed.stream().filter(Grade::hasScore).count(),
                    changed.stream().filter(grade -> !grade.hasScore()).count());
        }
    }

    private static StreamClient stream(VenireProcess server, int total, boolean bypassCache) {
        return new StreamClient(
                        server.channel(),
                        total,
                        i -> Fixtures.request("", "item " + i).toBuilder()
                                .setBypassCache(bypassCache)
                                .build())
                .read();
    }

    /** A judge gives the same vote on a kind every time, with enough dissent that the juries sometimes disagree. */
    private static FakeProvider.Answer deterministicVote(FakeProvider.Call call) {
        int kind = call.item() % KINDS;
        boolean truth = kind % 2 == 0;
        boolean isWrong = new SplittableRandom((kind + call.model()).hashCode()).nextInt(100) < 15;
        return verdict(truth != isWrong ? "MET" : "UNMET");
    }
}
