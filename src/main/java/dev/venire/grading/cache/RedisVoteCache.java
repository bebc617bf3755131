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
import java.util.List;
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

    private record PendingRead(HashCode key, UniEmitter<? super Optional<Vote>> emitter) {}

    private final ReconnectingRedis redis;
    private final Duration ttl;
    private final LoopCoalescer<PendingRead> reads;
    private final LoopCoalescer<Request> writes;

    RedisVoteCache(ReconnectingRedis redis, Duration ttl) {
        this.redis = redis;
        this.ttl = ttl;
        this.reads = new LoopCoalescer<>(redis.loop(), MAX_BATCH_SIZE, this::readBatch);
        this.writes = new LoopCoalescer<>(redis.loop(), MAX_BATCH_SIZE, redis::send);
    }

    /** Any Redis failure counts as a cache miss. */
    Uni<Optional<Vote>> get(HashCode key) {
        return redis.isUp()
                ? Uni.createFrom().emitter(emitter -> reads.add(new PendingRead(key, emitter)))
                : Uni.createFrom().item(Optional.empty());
    }

    void put(HashCode key, Vote vote) {
        if (redis.isUp()) {
            writes.add(Request.cmd(Command.SET)
                    .arg(KEY_PREFIX + key)
                    .arg(vote.toByteArray())
                    .arg("PX")
                    .arg(ttl.toMillis()));
        }
    }

    private void readBatch(List<PendingRead> batch) {
        Request request = Request.cmd(Command.MGET);
        batch.forEach(read -> request.arg(KEY_PREFIX + read.key()));
        redis.send(List.of(request)).onComplete(response -> {
            for (int i = 0; i < batch.size(); i++) {
                batch.get(i)
                        .emitter()
                        .complete(
                                response.succeeded()
                                        ? decode(response.result().get(0).get(i))
                                        : Optional.empty());
            }
        });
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
