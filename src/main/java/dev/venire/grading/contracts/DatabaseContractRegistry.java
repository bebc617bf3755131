package dev.venire.grading.contracts;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.collect.MapMaker;
import com.google.common.primitives.Ints;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.store.contracts.ContractStore;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.memory.Footprint;
import dev.venire.v1.Contract;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;

/** The folder's contracts, which take precedence, together with those that are stored in the database. */
public final class DatabaseContractRegistry implements ContractRegistry {
    private static final int MAX_UNRESERVED_BYTES = 64 * 1024;

    /** The driver's buffer, the row's bytes, and the copies that decoding a wide text makes. */
    private static final int LOAD_COPIES = 8;

    private static final Duration MAX_WAIT = Duration.ofMinutes(5);

    private final FolderContractRegistry folder;
    private final ContractStore store;
    private final Cache<String, CompiledContract> compiledByHash = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(Runtime.getRuntime().maxMemory() / 16)
            .<String, CompiledContract>weigher((hash, contract) -> Ints.saturatedCast(
                    1_000 + 2 * Footprint.of(contract.source()).toHold()))
            .build();

    /** Those too large for the cache are found here while any grade uses them, so that all share one copy. */
    private final Map<String, CompiledContract> inUse =
            new MapMaker().weakValues().makeMap();

    public DatabaseContractRegistry(FolderContractRegistry folder, ContractStore store) {
        this.folder = folder;
        this.store = store;
    }

    @Override
    public Uni<Optional<CompiledContract>> find(MemoryAccount memory, String nameOrHash) {
        Optional<CompiledContract> inFolder = folder.byNameOrHash(nameOrHash);
        if (inFolder.isPresent() || nameOrHash.isEmpty()) {
            return Uni.createFrom().item(inFolder);
        }
        return CompiledContract.isHash(nameOrHash)
                ? load(memory, nameOrHash)
                : store.hashOf(nameOrHash)
                        .chain(hash -> hash.map(found -> load(memory, found))
                                .orElse(Uni.createFrom().item(Optional.empty())));
    }

    @Override
    public Uni<SortedMap<String, String>> namesAfter(String name, int count) {
        return store.namesAfter(name, count)
                .chain(registered -> folder.namesAfter(name, count).map(inFolder -> {
                    SortedMap<String, String> all = new TreeMap<>(registered);
                    all.putAll(inFolder);
                    return all;
                }));
    }

    @Override
    public String describeUnknown(String name) {
        return "unknown contract " + InvalidInputException.quote(name) + " (GET /v1/contracts lists the known ones)";
    }

    private Uni<Optional<CompiledContract>> load(MemoryAccount memory, String hash) {
        return cachedOrElse(
                hash,
                () -> store.getIfSmall(hash, MAX_UNRESERVED_BYTES)
                        .chain(found -> found.isEmpty()
                                ? Uni.createFrom().item(Optional.empty())
                                : found.get().contract() != null
                                        ? Uni.createFrom()
                                                .item(Optional.of(compile(
                                                        hash, found.get().contract())))
                                        : loadLarge(memory, hash, found.get().size())));
    }

    /** Another call may have loaded the contract while this one waited for room. */
    private Uni<Optional<CompiledContract>> loadLarge(MemoryAccount memory, String hash, long size) {
        return memory.whileHolding(
                LOAD_COPIES * size,
                MAX_WAIT,
                () -> cachedOrElse(
                        hash, () -> store.get(hash).map(found -> found.map(contract -> compile(hash, contract)))));
    }

    private Uni<Optional<CompiledContract>> cachedOrElse(String hash, Supplier<Uni<Optional<CompiledContract>>> load) {
        CompiledContract cached = compiledByHash.getIfPresent(hash);
        CompiledContract found = cached != null ? cached : inUse.get(hash);
        return found != null ? Uni.createFrom().item(Optional.of(found)) : load.get();
    }

    private CompiledContract compile(String hash, Contract contract) {
        CompiledContract compiled =
                compiledByHash.get(hash, unused -> Fields.read("contract", () -> CompiledContract.of(contract)));
        inUse.put(hash, compiled);
        return compiled;
    }
}
