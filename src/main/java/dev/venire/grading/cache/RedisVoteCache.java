package dev.venire.grading.cache;

import com.google.common.hash.HashCode;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.venire.support.concurrent.LoopCoalescer;
import dev.venire.support.redis.ReconnectingRedis;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The vote cache that replicas share in Redis. The reads and writes that arrive during one turn of the connection's
 * event loop are sent in batches.
 */
final class RedisVoteCache {
    /** The number is the version of the value's format: a {@link Vote} in protobuf's encoding. */
    private static final String KEY_PREFIX = ReconnectingRedis.KEY_PREFIX + "vote:1:";

    private static final int MAX_BATCH_SIZE = 512;

    private record PendingRead(String key, UniEmitter<? super Optional<Vote>> emitter)
            implements ReconnectingRedis.Read {
        @Override
        public void complete(@Nullable Response value) {
            emitter.complete(decode(value));
        }
    }

    private final Duration ttl;
    private final LoopCoalescer<PendingRead> reads;
    private final LoopCoalescer<ReconnectingRedis.Write> writes;

    RedisVoteCache(ReconnectingRedis redis, Duration ttl) {
        this.ttl = ttl;
        this.reads = new LoopCoalescer<>(redis.loop(), MAX_BATCH_SIZE, redis::read);
        this.writes = new LoopCoalescer<>(redis.loop(), MAX_BATCH_SIZE, redis::write);
    }

    /** Any Redis failure counts as a cache miss. */
    Uni<Optional<Vote>> get(HashCode key) {
        return Uni.createFrom().emitter(emitter -> reads.add(new PendingRead(KEY_PREFIX + key, emitter)));
    }

    void put(HashCode key, Vote vote) {
        String name = KEY_PREFIX + key;
        Request set = Request.cmd(Command.SET)
                .arg(name)
                .arg(vote.toByteArray())
                .arg("PX")
                .arg(ttl.toMillis());
        writes.add(new ReconnectingRedis.Write(name, set));
    }

    private static Optional<Vote> decode(@Nullable Response value) {
        try {
            return value == null
                    ? Optional.empty()
                    : Optional.of(Vote.parseFrom(value.toBytes())).filter(Vote::hasVerdict);
        } catch (InvalidProtocolBufferException e) {
            return Optional.empty();
        }
    }
}
