package dev.venire.grading.request;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.store.Store;
import dev.venire.store.contracts.ContractStore;
import dev.venire.store.database.Paging;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.RefusedException;
import dev.venire.support.input.UnknownNames;
import dev.venire.v1.ListContractsRequest;
import dev.venire.v1.ListContractsResponse;
import dev.venire.v1.NamedContract;
import dev.venire.v1.RegisterContractRequest;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The contracts that have names: those of the {@code contracts} folder, which come first, and the registered ones. */
public final class ContractRegistry {
    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][\\w./-]{0,199}");
    private static final int MAX_NAMES_REMEMBERED = 1_000;

    private final NavigableMap<String, CompiledContract> folder;
    private final Map<String, CompiledContract> folderByHash = new HashMap<>();
    private final @Nullable Store store;
    private final Cache<String, CompiledContract> compiled = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(Runtime.getRuntime().maxMemory() / 16)
            .<String, CompiledContract>weigher((hash, contract) -> 1_000 + 4 * contract.size())
            .build();

    public ContractRegistry(Map<String, CompiledContract> folder, @Nullable Store store) {
        this.folder = new TreeMap<>(folder);
        this.store = store;
        folder.values().forEach(contract -> folderByHash.put(contract.hash(), contract));
    }

    /** The contract of this name or hash. One that came inline in a batch may turn out to be invalid. */
    public Uni<Optional<CompiledContract>> find(String name) {
        CompiledContract known = folder.getOrDefault(name, folderByHash.get(name));
        if (known != null || store == null || name.isEmpty()) {
            return Uni.createFrom().item(Optional.ofNullable(known));
        }
        return CompiledContract.isHash(name)
                ? stored(name)
                : store.contracts()
                        .hashOf(name)
                        .chain(hash ->
                                hash.map(this::stored).orElse(Uni.createFrom().item(Optional.empty())));
    }

    /** {@link #find} for one reader of many requests in turn, who may go by what a name meant this long ago. */
    public Function<String, Uni<Optional<CompiledContract>>> remembering(Duration time) {
        Map<String, Uni<Optional<CompiledContract>>> recent = new ConcurrentHashMap<>();
        return name -> {
            if (recent.size() > MAX_NAMES_REMEMBERED) {
                recent.clear();
            }
            return recent.computeIfAbsent(
                    Excerpt.of(name, Limits.MAX_ID_LENGTH),
                    key -> Uni.createFrom().deferred(() -> find(key)).memoize().forFixedDuration(time));
        };
    }

    public Uni<NamedContract> get(String name) {
        return find(name)
                .map(found -> named(name, found.orElseThrow(() -> RefusedException.notFound("contract", name))));
    }

    public Uni<NamedContract> register(RegisterContractRequest request) {
        ContractStore contracts = Store.required(store).contracts();
        CompiledContract contract = Fields.one("contract", () -> CompiledContract.of(request.getContract()));
        String name = request.getName().isEmpty() ? contract.hash() : request.getName();
        if (!NAME.matcher(name).matches() || (CompiledContract.isHash(name) && !name.equals(contract.hash()))) {
            throw new InvalidInputException(
                    "name",
                    "must be up to 200 ASCII letters, digits and ._-/, start with a letter or digit, and not look like a hash");
        } else if (folder.containsKey(name)) {
            throw new RefusedException(
                    RefusedException.Reason.ALREADY_EXISTS,
                    "name: " + InvalidInputException.quote(name)
                            + " belongs to a file in the server's contracts folder");
        }
        return contracts.register(name, contract.hash(), contract.source()).replaceWith(named(name, contract));
    }

    public Uni<ListContractsResponse> list(ListContractsRequest request) {
        int size = Paging.size(request.getPageSize());
        String after = Paging.key(request.getPageToken());
        Uni<Map<String, String>> registered = store == null
                ? Uni.createFrom().item(Map.of())
                : store.contracts().namesAfter(after, size + 1);
        return registered.map(found -> {
            Map<String, String> hashes = new TreeMap<>(found);
            folder.tailMap(after, false).forEach((name, contract) -> hashes.put(name, contract.hash()));
            ListContractsResponse.Builder page = ListContractsResponse.newBuilder();
            hashes.entrySet().stream()
                    .limit(size)
                    .forEach(entry ->
                            page.addContractsBuilder().setName(entry.getKey()).setHash(entry.getValue()));
            return page.setNextPageToken(
                            hashes.size() > size
                                    ? Paging.token(page.getContracts(size - 1).getName())
                                    : "")
                    .build();
        });
    }

    Optional<CompiledContract> inFolder(String name) {
        return Optional.ofNullable(folder.get(name));
    }

    String unknown(String name) {
        return store == null
                ? UnknownNames.unknown("contract", name, folder.keySet())
                : "unknown contract " + InvalidInputException.quote(name) + " (GET /v1/contracts lists the known ones)";
    }

    private Uni<Optional<CompiledContract>> stored(String hash) {
        CompiledContract known = compiled.getIfPresent(hash);
        return known != null
                ? Uni.createFrom().item(Optional.of(known))
                : Store.required(store)
                        .contracts()
                        .get(hash)
                        .map(found -> found.map(contract -> compiled.get(
                                hash, unused -> Fields.one("contract", () -> CompiledContract.of(contract)))));
    }

    private static NamedContract named(String name, CompiledContract contract) {
        return NamedContract.newBuilder()
                .setName(name)
                .setHash(contract.hash())
                .setContract(contract.source())
                .build();
    }
}
