package dev.venire.grading.cache;

import com.google.common.hash.HashCode;
import dev.venire.config.server.CacheSettings;
import dev.venire.support.redis.ReconnectingRedis;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Avoids paying twice for a vote. It looks in local memory, then for an identical call in progress, then in Redis if
 * there is one, and only then asks the model.
 */
public final class VoteCache {
    /**
     * The result of a lookup.
     *
     * @param vote only the fields that come from the reply: the verdict and reason, or the failure
     * @param cached whether the verdict was obtained without a call of this caller's own
     */
    public record Result(Vote vote, boolean cached) {}

    private final LocalVoteCache local;
    private final @Nullable RedisVoteCache redisCache;
    private final SingleFlight<HashCode, Result> inFlight =
            new SingleFlight<>(result -> new Result(result.vote(), result.vote().hasVerdict()));

    public VoteCache(CacheSettings settings, @Nullable ReconnectingRedis redis) {
        redisCache = redis == null ? null : new RedisVoteCache(redis, settings.ttl());
        local = new LocalVoteCache(settings.maxBytes(), settings.ttl());
    }

    /**
     * Looks in memory, then at the calls in flight, then in Redis, and last runs {@code askModel}, which for a vote is
     * {@code Judge.askModel}. A failed vote is passed to every caller that is waiting for it, but is not cached.
     */
    public Uni<Result> get(HashCode key, Supplier<Uni<Vote>> askModel) {
        Vote vote = local.get(key);
        return vote != null
                ? Uni.createFrom().item(new Result(vote, true))
                : inFlight.join(key, () -> loadFromRedisOrAsk(key, askModel));
    }

    private Uni<Result> loadFromRedisOrAsk(HashCode key, Supplier<Uni<Vote>> askModel) {
        // An identical call may have finished between the first lookup and the start of this one.
        Vote justCached = local.get(key);
        if (justCached != null) {
            return Uni.createFrom().item(new Result(justCached, true));
        }
        if (redisCache == null) {
            return askAndStore(key, askModel);
        }
        return redisCache.get(key).chain(stored -> {
            stored.ifPresent(vote -> local.put(key, vote));
            return stored.map(vote -> Uni.createFrom().item(new Result(vote, true)))
                    .orElseGet(() -> askAndStore(key, askModel));
        });
    }

    private Uni<Result> askAndStore(HashCode key, Supplier<Uni<Vote>> askModel) {
        return askModel.get().map(vote -> {
            if (vote.hasVerdict()) {
                local.put(key, vote);
                if (redisCache != null) {
                    redisCache.put(key, vote);
                }
            }
            return new Result(vote, false);
        });
    }
}
