package dev.venire.support.redis;

import static dev.venire.testing.FakeProvider.error;
import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import dev.venire.config.server.CacheSettings;
import dev.venire.grading.GradePipeline;
import dev.venire.grading.cache.VoteCache;
import dev.venire.support.auth.Caller;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RealRedis;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests what replicas share through a real Redis. Each engine that a test starts stands for one replica. */
class RedisTest extends EngineTestBase {
    @AutoClose
    private final RealRedis redis = new RealRedis();

    /** The first connection loads the client's classes, which on a busy machine can take longer than its timeout. */
    @BeforeEach
    void connectOnce() {
        try (ReconnectingRedis connection = connect()) {
            eventually(() -> assertThat(connection.isUp()).isTrue());
        }
    }

    @Test
    void aThousandIdenticalRequestsCostTheCallsOfOneAndAReplayAfterARestartNone() {
        provider.answers(call -> verdict("MET").after(50));
        GradePipeline pipeline = startReplica("");
        List<Uni<Grade>> identical =
                Collections.nCopies(1000, pipeline.grade(Caller.ANONYMOUS, Fixtures.request("", "text")));

        List<Grade> grades = Uni.join().all(identical).andFailFast().await().atMost(TIMEOUT);
        engine.close();
        startReplica("");

        assertThat(grades).allMatch(Grade::getPassed);
        assertThat(grades.stream()
                        .mapToInt(grade -> grade.getUsage().getJudgeCalls())
                        .sum())
                .isEqualTo(4);
        assertThat(grade("", "text").getCriteria(0).getVotesList())
                .hasSize(4)
                .allMatch(vote -> vote.getCached() && vote.getReason().equals("Because."));
        assertThat(provider.calls).hasValue(4);
    }

    @Test
    void votesExpireAndADamagedOneIsAMiss() throws IOException {
        startReplica("");
        grade("one", "text");
        engine.close();
        String key = redis.command("KEYS venire:vote:*").lines().toList().get(2);

        assertThat(redis.command("TTL " + key)).startsWith(":604");
        redis.command("SET " + key + " garbage");
        startReplica("");
        assertThat(grade("one", "text").getUsage().getJudgeCalls()).isEqualTo(1);
    }

    @Test
    void bypassingTheCacheNeitherReadsNorChangesIt() {
        startReplica("");
        grade("one", "text");
        provider.answers(call -> verdict("UNMET"));

        assertThat(grade(Fixtures.request("one", "text").toBuilder()
                                .setBypassCache(true)
                                .build())
                        .getPassed())
                .isFalse();
        assertThat(grade("one", "text").getPassed()).isTrue();
    }

    @Test
    void readsOfOneTurnOfTheLoopShareRoundTrips() throws IOException {
        try (ReconnectingRedis connection = connect()) {
            VoteCache cache = new VoteCache(new CacheSettings(Duration.ofDays(1), 1 << 20), connection);
            CompletableFuture<List<VoteCache.Result>> found = new CompletableFuture<>();
            List<Uni<VoteCache.Result>> reads = IntStream.range(0, 2000)
                    .mapToObj(i -> cache.get(
                            Hashing.sha256().hashInt(i), () -> Uni.createFrom().item(Vote.getDefaultInstance())))
                    .toList();

            connection
                    .loop()
                    .execute(() ->
                            Uni.join().all(reads).andFailFast().subscribe().with(found::complete));

            assertThat(found).succeedsWithin(TIMEOUT);
            assertThat(redis.timesCalled("mget")).isEqualTo(4);
        }
    }

    @Test
    void theQuotaTakesFarFewerRoundTripsThanCalls() throws IOException {
        startReplica("requests-per-minute: 600000");

        gradeConcurrently("default", 500);

        assertThat(provider.calls).hasValue(2000);
        assertThat(redis.timesCalled("hmget")).as("bookings").isBetween(1, 200);
    }

    @Test
    void oneReplicasRetryAfterPausesTheOther() {
        provider.answersInOrder(error(429, "wait").header("retry-after", "7200"), verdict("MET"));
        startReplica("");
        grade("one", "first");
        engine.close();
        startReplica("");

        assertThat(grade("one", "second").getFailure().getKind()).isEqualTo(Kind.QUOTA);
        assertThat(provider.calls).hasValue(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"requests-per-minute: 1", "tokens-per-minute: 1000"})
    void oneReplicasCallCountsAgainstTheOthersQuota(String limit) {
        startReplica(limit);
        grade("one", "first");
        startReplica(limit + ", max-wait: 300ms");

        assertThat(grade("one", "second").getFailure().getKind()).isEqualTo(Kind.QUOTA);
    }

    @Test
    void losingRedisDoesNotRenewTheQuota() {
        startReplica("requests-per-minute: 1, max-wait: 300ms");
        assertThat(grade("one", "first").getPassed()).isTrue();
        redis.close();

        assertThat(grade("one", "second").getFailure().getKind()).isEqualTo(Kind.QUOTA);
    }

    @Test
    void findingRedisAgainDoesNotRenewTheQuota() throws IOException {
        redis.close();
        startReplica("requests-per-minute: 1, max-wait: 300ms");
        assertThat(grade("one", "first").getPassed()).isTrue();
        redis.start();

        eventually(() -> {
            grade("one", "until it books in Redis");
            assertThat(redis.timesCalled("hmget")).isPositive();
        });
        assertThat(provider.calls).hasValue(1);
    }

    @Test
    void theDaysSpendingOutlivesAReplica() {
        String yaml = Fixtures.juries(provider, "") + redis.configLine() + "spending-cap: {per-day: 0.0009}";
        start(yaml);
        gradeConcurrently("one", 5);
        engine.close();
        start(yaml);

        assertThat(grade("one", "more").getFailure().getKind()).isEqualTo(Kind.SPENDING_CAP);
    }

    @Test
    void losingRedisCostsNoGradeAndItIsFoundAgain() throws IOException {
        redis.close();
        startReplica("requests-per-minute: 600000");
        assertThat(gradeConcurrently("default", 10)).allMatch(Grade::getPassed);

        redis.start();
        eventually(
                () -> assertThat(meters.get("venire.redis.up").gauge().value()).isEqualTo(1));
        grade("one", "while it is up");
        eventually(() -> assertThat(redis.command("KEYS venire:vote:*")).startsWith("*1"));

        redis.command("CLIENT PAUSE 60000 WRITE");
        assertThat(grade("one", "while it hangs").getPassed()).isTrue();
    }

    @Test
    void aWrongPasswordLeaksNoSocketsAndAPlusInAPasswordIsKept() throws IOException {
        start(Fixtures.juries(provider, "") + redis.configLine().replace("//", "//alice:ab+cd==@"));

        eventually(() -> assertThat(redis.command("ACL LOG")).containsPattern("count\\s+:\\d\\d"));
        assertThat(redis.command("CLIENT LIST").lines().filter(line -> line.startsWith("id=")))
                .hasSizeLessThanOrEqualTo(3);

        redis.command("ACL SETUSER alice on >ab+cd== ~* +@all");
        eventually(
                () -> assertThat(meters.get("venire.redis.up").gauge().value()).isEqualTo(1));
    }

    @Test
    void theReplicaCountIsRememberedWhenRedisIsLost() {
        try (ReconnectingRedis first = connect();
                ReconnectingRedis second = connect()) {
            eventually(() -> assertThat(first.replicas()).isEqualTo(2));
            redis.close();

            eventually(() -> assertThat(second.isUp()).isFalse());
            assertThat(second.replicas()).isEqualTo(2);
        }
    }

    private ReconnectingRedis connect() {
        return new ReconnectingRedis(
                FakeProvider.VERTX, configuration(redis.configLine()).redis(), 1);
    }

    private GradePipeline startReplica(String providerSettings) {
        return start(Fixtures.juries(provider, providerSettings) + redis.configLine());
    }
}
