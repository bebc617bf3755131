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

/** Contracts by hash, which never change, and the names that point at them. */
public final class ContractStore {
    /** How long a stored contract is not written again. Retention keeps an unused one for longer than this. */
    private static final Duration REMEMBERED = Duration.ofMinutes(10);

    private final Database database;
    private final StatementCoalescer<String, Optional<String>> names;
    private final Cache<String, Boolean> stored = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(20_000)
            .expireAfterWrite(REMEMBERED)
            .build();

    public ContractStore(Database database) {
        this.database = database;
        this.names = new StatementCoalescer<>(this::hashesOf);
    }

    /** Stores those of the contracts, by hash, that may not be there yet. */
    public Uni<Void> keep(Map<String, Contract> contracts) {
        List<Map.Entry<String, Contract>> fresh = contracts.entrySet().stream()
                .filter(entry -> stored.getIfPresent(entry.getKey()) == null)
                .toList();
        if (fresh.isEmpty()) {
            return Uni.createFrom().voidItem();
        }
        // In order, so that two replicas cannot deadlock.
        return database.execute(
                        """
                insert into contract (hash, body)
                select * from unnest($1::text[], $2::bytea[]) order by 1
                on conflict (hash) do update set used_at = now()""",
                        Columns.texts(fresh, Map.Entry::getKey),
                        Columns.bytes(fresh, entry -> entry.getValue().toByteArray()))
                .invoke(() -> fresh.forEach(entry -> stored.put(entry.getKey(), true)))
                .replaceWithVoid();
    }

    public Uni<Void> register(String name, String hash, Contract contract) {
        return keep(Map.of(hash, contract))
                .chain(() -> database.execute(
                        "insert into contract_name values ($1, $2) on conflict (name) do update set hash = $2",
                        name,
                        hash))
                .replaceWithVoid();
    }

    /** Never from a cache: a name that was moved through one replica must have moved for all. */
    public Uni<Optional<String>> hashOf(String name) {
        return names.submit(Columns.text(name), 0);
    }

    public Uni<Optional<Contract>> get(String hash) {
        return database.read(session -> session.get(ContractRow.class, hash))
                .map(row -> Optional.ofNullable(row).map(found -> Columns.parse(Contract.parser(), found.body)));
    }

    /** The first names after this one, with their hashes. */
    public Uni<Map<String, String>> namesAfter(String name, int count) {
        return database.browse(session -> session.createSelectionQuery(
                                "from ContractNameRow where name >  :name order by name", ContractNameRow.class)
                        .setParameter("name", Columns.text(name))
                        .setMaxResults(count)
                        .getResultList())
                .map(ContractStore::byName);
    }

    private Uni<List<Optional<String>>> hashesOf(List<String> wanted) {
        return database.read(session -> session.createSelectionQuery(
                                "from ContractNameRow where name in :names", ContractNameRow.class)
                        .setParameter("names", Set.copyOf(wanted))
                        .getResultList())
                .map(ContractStore::byName)
                .map(found -> wanted.stream()
                        .map(name -> Optional.ofNullable(found.get(name)))
                        .toList());
    }

    private static Map<String, String> byName(List<ContractNameRow> rows) {
        return rows.stream().collect(Collectors.toMap(row -> row.name, row -> row.hash));
    }
}
