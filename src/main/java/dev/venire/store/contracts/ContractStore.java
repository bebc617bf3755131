package dev.venire.store.contracts;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.venire.store.database.Columns;
import dev.venire.store.database.Database;
import dev.venire.store.database.StatementCoalescer;
import dev.venire.v1.Contract;
import io.smallrye.mutiny.Uni;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Stores contracts by hash, and the names that point at them. A stored contract never changes, but a name can move. */
public final class ContractStore {
    /**
     * How long after saving a contract this replica skips saving it again. Retention keeps an unused contract for
     * longer.
     */
    private static final Duration RESAVE_AFTER = Duration.ofMinutes(10);

    /** A stored contract's size in bytes, and the contract itself unless it was too large to read. */
    public record SizedContract(int size, @Nullable Contract contract) {}

    private final Database database;
    private final StatementCoalescer<String, Optional<String>> names;
    private final Cache<String, Boolean> recentlySaved = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(20_000)
            .expireAfterWrite(RESAVE_AFTER)
            .build();

    public ContractStore(Database database) {
        this.database = database;
        this.names = new StatementCoalescer<>(this::hashesOf);
    }

    /** Saves the contracts, which are keyed by hash, except those that were saved recently. */
    public Uni<Void> save(Map<String, Contract> contracts) {
        List<Map.Entry<String, Contract>> unsaved = contracts.entrySet().stream()
                .filter(entry -> recentlySaved.getIfPresent(entry.getKey()) == null)
                .toList();
        if (unsaved.isEmpty()) {
            return Uni.createFrom().voidItem();
        }
        // Rows are inserted in the order of their key, so that two replicas cannot deadlock.
        return database.execute(
                        """
                insert into contract (hash, body)
                select * from unnest($1::text[], $2::bytea[]) order by 1
                on conflict (hash) do update set used_at = now()""",
                        Columns.texts(unsaved, Map.Entry::getKey),
                        Columns.bytes(unsaved, entry -> entry.getValue().toByteArray()))
                .invoke(() -> unsaved.forEach(entry -> recentlySaved.put(entry.getKey(), true)))
                .replaceWithVoid();
    }

    public Uni<Void> register(String name, String hash, Contract contract) {
        // A failover may have lost what was saved recently, and the name would then break its foreign key.
        recentlySaved.invalidate(hash);
        return save(Map.of(hash, contract))
                .chain(() -> database.execute(
                        "insert into contract_name values ($1, $2) on conflict (name) do update set hash = $2",
                        name,
                        hash))
                .replaceWithVoid();
    }

    /** The hash that a name points at. It is never cached, so a name that one replica moves has moved for all. */
    public Uni<Optional<String>> hashOf(String name) {
        return names.submit(Columns.text(name), 0);
    }

    public Uni<Optional<Contract>> get(String hash) {
        return database.read(session -> session.get(ContractRow.class, hash))
                .map(row -> Optional.ofNullable(row).map(found -> Columns.parse(Contract.parser(), found.body)));
    }

    /** Reads the contract only if it has at most this many bytes, so that room can be reserved for a larger one. */
    public Uni<Optional<SizedContract>> getIfSmall(String hash, int maxBytes) {
        return database.execute(
                        "select length(body), case when length(body) <= $2 then body end from contract where hash = $1",
                        hash,
                        maxBytes)
                .map(rows -> rows.stream()
                        .findFirst()
                        .map(row -> new SizedContract(
                                row.getInteger(0),
                                row.getBuffer(1) == null
                                        ? null
                                        : Columns.parse(
                                                Contract.parser(),
                                                row.getBuffer(1).getBytes()))));
    }

    /** One page of the names that sort after this one, with their hashes. */
    public Uni<Map<String, String>> namesAfter(String name, int count) {
        return database.readLowPriority(session -> session.createSelectionQuery(
                                "from ContractNameRow where name >  :name order by name", ContractNameRow.class)
                        .setParameter("name", Columns.text(name))
                        .setMaxResults(count)
                        .getResultList())
                .map(ContractStore::byName);
    }

    private Uni<List<Optional<String>>> hashesOf(List<String> requested) {
        return database.read(session -> session.createSelectionQuery(
                                "from ContractNameRow where name in :names", ContractNameRow.class)
                        .setParameter("names", Set.copyOf(requested))
                        .getResultList())
                .map(ContractStore::byName)
                .map(found -> requested.stream()
                        .map(name -> Optional.ofNullable(found.get(name)))
                        .toList());
    }

    private static Map<String, String> byName(List<ContractNameRow> rows) {
        return rows.stream().collect(Collectors.toMap(row -> row.name, row -> row.hash));
    }
}
