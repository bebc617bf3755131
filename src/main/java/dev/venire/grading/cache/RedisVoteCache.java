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

/** Votes in Redis. All the reads and writes that gather during one turn of its event loop go out together. */
final class RedisVoteCache {
    /** The number is the version of the value's format: a {@link Vote} in protobuf's encoding. */
    private static final String KEY_PREFIX = ReconnectingRedis.KEY_PREFIX + "vote:1:";

    private static final int MAX_KEYS_PER_READ = 512;

    private record Read(HashCode key, UniEmitter<? super Optional<Vote>> reader) {}

    private final ReconnectingRedis redis;
    private final Duration ttl;
    private final LoopCoalescer<Read> reads;
    private final LoopCoalescer<Request> writes;

    RedisVoteCache(ReconnectingRedis redis, Duration ttl) {
        this.redis = redis;
        this.ttl = ttl;
        this.reads = new LoopCoalescer<>(redis.loop(), MAX_KEYS_PER_READ, this::read);
        this.writes = new LoopCoalescer<>(redis.loop(), MAX_KEYS_PER_READ, redis::send);
    }

    /** Any trouble with Redis is a miss. */
    Uni<Optional<Vote>> get(HashCode key) {
        return redis.isUp()
                ? Uni.createFrom().emitter(reader -> reads.add(new Read(key, reader)))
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

    private void read(List<Read> batch) {
        Request request = Request.cmd(Command.MGET);
        batch.forEach(read -> request.arg(KEY_PREFIX + read.key()));
        redis.send(List.of(request)).onComplete(answer -> {
            for (int i = 0; i < batch.size(); i++) {
                batch.get(i)
                        .reader()
                        .complete(
                                answer.succeeded()
                                        ? decode(answer.result().get(0).get(i))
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
