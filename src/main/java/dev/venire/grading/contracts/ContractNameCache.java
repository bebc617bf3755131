package dev.venire.grading.contracts;

import dev.venire.rubric.contract.CompiledContract;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Limits;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Remembers what contract names resolved to, so that a stream or an upload does not look one up for every item. */
public final class ContractNameCache {
    private static final int MAX_NAMES = 1_000;

    private final Map<String, Uni<Optional<CompiledContract>>> lookUps = new ConcurrentHashMap<>();
    private final Function<String, Uni<Optional<CompiledContract>>> resolve;
    private final Duration ttl;

    public ContractNameCache(Function<String, Uni<Optional<CompiledContract>>> resolve, Duration ttl) {
        this.resolve = resolve;
        this.ttl = ttl;
    }

    public Uni<Optional<CompiledContract>> find(String name) {
        if (lookUps.size() > MAX_NAMES) {
            lookUps.clear();
        }
        return lookUps.computeIfAbsent(
                Excerpt.of(name, Limits.MAX_ID_LENGTH),
                key -> Uni.createFrom()
                        .deferred(() -> resolve.apply(key))
                        .memoize()
                        .forFixedDuration(ttl));
    }
}
