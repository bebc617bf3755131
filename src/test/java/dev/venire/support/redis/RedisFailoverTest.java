package dev.venire.support.redis;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.Certificate;
import dev.venire.testing.EngineTestBase;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.LogLines;
import dev.venire.testing.RealRedis;
import dev.venire.testing.TcpRelay;
import dev.venire.v1.Grade;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.redis.client.impl.ZModem;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** Clusters, sentinels, and servers that refuse commands. The peer redis_failover runs whole elections under load. */
class RedisFailoverTest extends EngineTestBase {
    private static final int GRADES = 40;
    private static final String INCREMENT = "return redis.call('INCR', KEYS[1])";

    @AutoClose
    private final LogLines log = new LogLines(ReconnectingRedis.class);

    @Test
    void oneNodesUrlFindsTheClusterWhoseSlotsMayMoveAndWhoseShardsFailApart() throws IOException {
        try (RealRedis low = RealRedis.clusterNode(folder);
                RealRedis high = RealRedis.clusterNode(folder)) {
            formCluster(low, high);
            assertThat(callsOfANewReplica(low.configLine())).isEqualTo(GRADES);
            assertThat(callsOfANewReplica(high.configLine())).isZero();
            assertThat(log.containing("refuses")).isEmpty();

            try (ReconnectingRedis redis = connect(low.configLine())) {
                String key = "b";
                int slot = ZModem.generate(key);
                high.command("CLUSTER SETSLOT %d IMPORTING %s".formatted(slot, nodeId(low)));
                low.command("CLUSTER SETSLOT %d MIGRATING %s".formatted(slot, nodeId(high)));
                assertThat(increment(redis, key)).as("after ASK").isEqualTo(1);

                high.command("CLUSTER SETSLOT %d NODE %s".formatted(slot, nodeId(high)));
                low.command("CLUSTER SETSLOT %d NODE %s".formatted(slot, nodeId(high)));
                assertThat(increment(redis, key)).as("after MOVED").isEqualTo(2);
                assertThat(high.command("GET " + key)).contains("2");
            }

            int votesOnLow = votes(low);
            high.process().destroyForcibly().onExit().join();
            assertThat(votesOnLow).isBetween(1, GRADES - 1);
            assertThat(callsOfANewReplica(low.configLine())).isEqualTo(GRADES - votesOnLow);
            assertThat(log.containing("cannot be used")).anyMatch(line -> line.contains(":" + high.port()));
        }
    }

    @Test
    void aDemotedPrimaryServesItsVotesUntilItsAddressLeadsToTheNewOne() throws IOException {
        try (RealRedis old = new RealRedis();
                RealRedis promoted = new RealRedis()) {
            AtomicInteger target = new AtomicInteger(old.port());
            NetServer address = TcpRelay.start(new NetServerOptions(), target::get);
            String line = "redis: redis://127.0.0.1:" + address.actualPort() + "\n";
            callsOfANewReplica(line);
            try (ReconnectingRedis redis = connect(line)) {
                old.command("REPLICAOF 127.0.0.1 " + RealRedis.freePort());
                eventually(() -> assertThat(redis.isUp()).isFalse());
                eventually(() -> assertThat(log.containing("READONLY")).hasSize(1));
                assertThat(callsOfANewReplica(line)).isZero();

                target.set(promoted.port());
                eventually(() -> assertThat(log.containing("Redis is back")).isNotEmpty());
                assertThat(increment(redis, "key")).isEqualTo(1);
                assertThat(promoted.command("GET key")).contains("1");
            } finally {
                address.close();
            }
        }
    }

    @Test
    void ofSeveralSeedsTheOneThatTakesWritesIsUsed() throws IOException {
        try (RealRedis replica = new RealRedis();
                RealRedis primary = new RealRedis()) {
            replica.command("REPLICAOF 127.0.0.1 " + RealRedis.freePort());
            try (ReconnectingRedis redis = connect("redis: redis://127.0.0.1:%d,127.0.0.1:%d,127.0.0.1:%d"
                    .formatted(RealRedis.freePort(), replica.port(), primary.port()))) {
                assertThat(increment(redis, "key")).isEqualTo(1);
            }
        }
    }

    @Test
    void aSentinelsNewPrimaryIsFollowedWhileTheOldOneStillTakesWrites() throws IOException {
        try (RealRedis sentinel = RealRedis.sentinel(folder);
                RealRedis old = new RealRedis();
                RealRedis promoted = new RealRedis()) {
            old.command("ACL SETUSER venire on >secret ~* +@all");
            promoted.command("ACL SETUSER venire on >secret ~* +@all");
            sentinel.command("SENTINEL MONITOR main 127.0.0.1 " + old.port() + " 1");
            try (ReconnectingRedis redis =
                    connect("redis: redis://venire:secret@127.0.0.1:" + sentinel.port() + "/3")) {
                assertThat(increment(redis, "key")).isEqualTo(1);
                assertThat(old.command("CLIENT LIST")).containsPattern("db=3 .* user=venire");

                sentinel.command("SENTINEL REMOVE main\r\nSENTINEL MONITOR main 127.0.0.1 " + promoted.port() + " 1");
                eventually(
                        () -> assertThat(promoted.command("SELECT 3\r\nKEYS *")).contains("venire:replicas"));
            }
        }
    }

    @Test
    void aSentinelOfSeveralPrimariesNeedsAName() throws IOException {
        try (RealRedis sentinel = RealRedis.sentinel(folder);
                RealRedis primary = new RealRedis()) {
            sentinel.command("SENTINEL MONITOR main 127.0.0.1 " + primary.port() + " 1");
            sentinel.command("SENTINEL MONITOR other 127.0.0.1 " + RealRedis.freePort() + " 1");
            sentinel.command("ACL SETUSER default resetpass >watch");
            String url = "redis: redis+sentinel://127.0.0.1:" + sentinel.port() + "/%s?sentinel_password=watch";

            try (ReconnectingRedis unnamed = connect(url.formatted(""));
                    ReconnectingRedis misnamed = connect(url.formatted("mian"));
                    ReconnectingRedis named = connect(url.formatted("main"))) {
                assertThat(increment(named, "key")).isEqualTo(1);
                assertThat(unnamed.isUp() || misnamed.isUp()).isFalse();
                assertThat(log.containing("[main, other]; name one, as in redis+sentinel://"))
                        .hasSize(1);
                assertThat(log.containing("no primary named mian")).hasSize(1);
            }
        }
    }

    @Test
    void aNodeThatIsAnnouncedByAddressMayShowTheCertificateOfTheNameInTheUrl() throws Exception {
        Certificate certificate = Certificate.generateIn(folder);
        PemTrustOptions trust =
                new PemTrustOptions().addCertPath(certificate.file().toString());
        try (RealRedis sentinel = RealRedis.sentinel(folder);
                RealRedis primary = new RealRedis()) {
            NetServer secureSentinel = certificate.startTlsProxy(sentinel.port());
            NetServer securePrimary = certificate.startTlsProxy(primary.port());
            sentinel.command("SENTINEL MONITOR main 127.0.0.1 " + securePrimary.actualPort() + " 1");
            String url = "redis: rediss://%s:" + secureSentinel.actualPort();

            try (ReconnectingRedis named =
                            connect(settings(url.formatted("localhost")).withTrust(trust));
                    ReconnectingRedis misnamed =
                            connect(settings(url.formatted("127.0.0.1")).withTrust(trust))) {
                eventually(() -> assertThat(named.isUp()).isTrue());
                eventually(() -> assertThat(log.containing("No subject alternative names"))
                        .isNotEmpty());
                assertThat(misnamed.isUp()).isFalse();
            } finally {
                secureSentinel.close();
                securePrimary.close();
            }
        }
    }

    @Test
    void aMissingRightAndAFullServerAreEachLoggedOnceAndCostNoGrade() throws IOException {
        try (RealRedis redis = new RealRedis()) {
            redis.command("ACL SETUSER default -mget");
            redis.command("CONFIG SET maxmemory 1");

            assertThat(callsOfANewReplica(redis.configLine())).isEqualTo(GRADES);
            assertThat(log.containing("NOPERM")).hasSize(1);
            assertThat(log.containing("OOM")).hasSize(1);
        }
    }

    /** Grades the same submissions each time, on a replica that has nothing in its memory. */
    private int callsOfANewReplica(String redisLine) {
        int before = provider.calls.get();
        start(Fixtures.juries(provider, "requests-per-minute: 600000") + redisLine);
        assertThat(gradeConcurrently("one", GRADES)).allMatch(Grade::getPassed);
        engine.close();
        return provider.calls.get() - before;
    }

    private RedisSettings settings(String redisLine) {
        return configuration(redisLine).redis();
    }

    private ReconnectingRedis connect(String redisLine) {
        return connect(settings(redisLine));
    }

    private static ReconnectingRedis connect(RedisSettings settings) {
        return new ReconnectingRedis(FakeProvider.VERTX, settings, 1);
    }

    private static int increment(ReconnectingRedis redis, String key) {
        eventually(() -> assertThat(redis.isUp()).isTrue());
        return redis.eval(INCREMENT, key)
                .toCompletionStage()
                .toCompletableFuture()
                .join()
                .toInteger();
    }

    private static void formCluster(RealRedis low, RealRedis high) throws IOException {
        low.command("CLUSTER SET-CONFIG-EPOCH 1\r\nCLUSTER ADDSLOTS " + slots(0, 8192));
        high.command("CLUSTER SET-CONFIG-EPOCH 2\r\nCLUSTER ADDSLOTS " + slots(8192, 16_384));
        low.command("CLUSTER MEET 127.0.0.1 " + high.port());
        eventually(() -> assertThat(low.command("CLUSTER INFO")).contains("cluster_state:ok"));
        eventually(() -> assertThat(high.command("CLUSTER INFO")).contains("cluster_state:ok"));
    }

    private static String slots(int from, int to) {
        return IntStream.range(from, to).mapToObj(Integer::toString).collect(joining(" "));
    }

    private static String nodeId(RealRedis node) throws IOException {
        return node.command("CLUSTER MYID").lines().toList().get(1);
    }

    private static int votes(RealRedis node) throws IOException {
        return (int) node.command("KEYS venire:vote:*")
                .lines()
                .filter(line -> line.startsWith("venire"))
                .count();
    }
}
