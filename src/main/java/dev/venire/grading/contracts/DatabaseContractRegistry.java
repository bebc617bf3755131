package dev.venire.grading.contracts;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.store.contracts.ContractStore;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Contract;
import io.smallrye.mutiny.Uni;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/** The folder's contracts, which take precedence, together with those that are stored in the database. */
public final class DatabaseContractRegistry implements ContractRegistry {
    private final FolderContractRegistry folder;
    private final ContractStore store;
    private final Cache<String, CompiledContract> compiledByHash = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(Runtime.getRuntime().maxMemory() / 16)
            .<String, CompiledContract>weigher((hash, contract) -> 1_000 + 4 * contract.size())
            .build();

    public DatabaseContractRegistry(FolderContractRegistry folder, ContractStore store) {
        this.folder = folder;
        this.store = store;
    }

    @Override
    public Uni<Optional<CompiledContract>> find(String nameOrHash) {
        Optional<CompiledContract> inFolder = folder.byNameOrHash(nameOrHash);
        if (inFolder.isPresent() || nameOrHash.isEmpty()) {
            return Uni.createFrom().item(inFolder);
        }
        return CompiledContract.isHash(nameOrHash)
                ? load(nameOrHash)
                : store.hashOf(nameOrHash)
                        .chain(hash ->
                                hash.map(this::load).orElse(Uni.createFrom().item(Optional.empty())));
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

    private Uni<Optional<CompiledContract>> load(String hash) {
        CompiledContract cached = compiledByHash.getIfPresent(hash);
        return cached != null
                ? Uni.createFrom().item(Optional.of(cached))
                : store.get(hash).map(found -> found.map(contract -> compile(hash, contract)));
    }

    private CompiledContract compile(String hash, Contract contract) {
        return compiledByHash.get(hash, unused -> Fields.read("contract", () -> CompiledContract.of(contract)));
    }
}
