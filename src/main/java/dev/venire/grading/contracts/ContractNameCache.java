package dev.venire.grading.contracts;

import dev.venire.rubric.contract.CompiledContract;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Limits;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Remembers what contract names resolved to, so that a stream or an upload does not look one up for every item. It
 * keeps only hashes, since a thousand contracts could fill the heap.
 */
public final class ContractNameCache {
    private static final int MAX_NAMES = 1_000;

    /** The hash is null for a name that is unknown. */
    private record LookUp(@Nullable String hash, long nanoTime) {}

    private final Map<String, LookUp> lookUps = new ConcurrentHashMap<>();
    private final BiFunction<MemoryAccount, String, Uni<Optional<CompiledContract>>> resolve;
    private final long ttlNanos;

    public ContractNameCache(BiFunction<MemoryAccount, String, Uni<Optional<CompiledContract>>> resolve, Duration ttl) {
        this.resolve = resolve;
        this.ttlNanos = ttl.toNanos();
    }

    public Uni<Optional<CompiledContract>> find(MemoryAccount memory, String name) {
        String key = Excerpt.of(name, Limits.MAX_ID_LENGTH);
        return Uni.createFrom().deferred(() -> {
            LookUp known = lookUps.get(key);
            if (known == null || System.nanoTime() - known.nanoTime() > ttlNanos) {
                return resolve.apply(memory, key).invoke(found -> remember(key, found));
            }
            return known.hash() == null ? Uni.createFrom().item(Optional.empty()) : resolve.apply(memory, known.hash());
        });
    }

    private void remember(String name, Optional<CompiledContract> found) {
        if (lookUps.size() > MAX_NAMES) {
            lookUps.clear();
        }
        lookUps.put(name, new LookUp(found.map(CompiledContract::hash).orElse(null), System.nanoTime()));
    }
}
