package dev.venire.grading.cache;

import com.google.common.hash.HashCode;
import dev.venire.config.server.CacheSettings;
import dev.venire.support.redis.ReconnectingRedis;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives the vote for a key, asking for it only if nobody has it and nobody is asking already. */
public final class VoteCache {

    /**
     * A vote, and whether it was had for free.
     *
     * @param vote only what the reply decides: the verdict and reason, or the failure
     */
    public record Found(Vote vote, boolean cached) {}

    private final LocalVoteCache kept;
    private final @Nullable RedisVoteCache shared;
    private final SingleFlight<HashCode, Found> flights =
            new SingleFlight<>(found -> new Found(found.vote(), found.vote().hasVerdict()));

    public VoteCache(CacheSettings settings, @Nullable ReconnectingRedis redis) {
        shared = redis == null ? null : new RedisVoteCache(redis, settings.ttl());
        kept = new LocalVoteCache(settings.maxBytes(), settings.ttl());
    }

    /** A failed vote is shared with those who are waiting for it, and is not kept. */
    public Uni<Found> get(HashCode key, Supplier<Uni<Vote>> ask) {
        Vote vote = kept.get(key);
        return vote != null ? Uni.createFrom().item(new Found(vote, true)) : flights.join(key, () -> fetch(key, ask));
    }

    private Uni<Found> fetch(HashCode key, Supplier<Uni<Vote>> ask) {
        // Another flight may have landed between the first look and the start of this one.
        Vote landed = kept.get(key);
        if (landed != null) {
            return Uni.createFrom().item(new Found(landed, true));
        }
        if (shared == null) {
            return askAndKeep(key, ask);
        }
        return shared.get(key).chain(stored -> {
            stored.ifPresent(vote -> kept.put(key, vote));
            return stored.map(vote -> Uni.createFrom().item(new Found(vote, true)))
                    .orElseGet(() -> askAndKeep(key, ask));
        });
    }

    private Uni<Found> askAndKeep(HashCode key, Supplier<Uni<Vote>> ask) {
        return ask.get().map(vote -> {
            if (vote.hasVerdict()) {
                kept.put(key, vote);
                if (shared != null) {
                    shared.put(key, vote);
                }
            }
            return new Found(vote, false);
        });
    }
}
