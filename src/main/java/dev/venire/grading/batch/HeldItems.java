package dev.venire.grading.batch;

import dev.venire.store.batches.Leases;
import dev.venire.store.batches.Leases.Lease;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The batch items that this replica has leased, until each is finished or the database has taken it back. */
final class HeldItems {
    /**
     * One leased item.
     *
     * @param released completed when the item is given back, which cancels the work on it
     */
    record Item(Lease lease, AtomicBoolean started, CompletableFuture<Boolean> released) {}

    private record Key(String batch, int index) {
        static Key of(Lease lease) {
            return new Key(lease.batchId(), lease.index());
        }
    }

    private final Leases leases;
    private final Map<Key, Item> held = new ConcurrentHashMap<>();

    /** The leases that were given up, until the database has confirmed it. Every release sends them again. */
    private final Map<Key, Lease> unconfirmed = new ConcurrentHashMap<>();

    HeldItems(Leases leases) {
        this.leases = leases;
    }

    int count() {
        return held.size();
    }

    Set<String> batches() {
        return held.keySet().stream().map(Key::batch).collect(Collectors.toSet());
    }

    /** Skips items that are held already: after an outage, a replica may lease an item that it is still working on. */
    synchronized List<Item> add(List<Lease> acquired) {
        acquired.forEach(lease -> unconfirmed.remove(Key.of(lease)));
        return acquired.stream()
                .map(lease -> new Item(lease, new AtomicBoolean(), new CompletableFuture<>()))
                .filter(item -> held.putIfAbsent(Key.of(item.lease()), item) == null)
                .toList();
    }

    /** Stops renewing the item's lease, without giving it back. */
    void forget(Item item) {
        held.remove(Key.of(item.lease()), item);
    }

    Uni<Void> renew() {
        return leases.renew(held.values().stream().map(Item::lease).toList());
    }

    /** Cancels the items at once. The result gives back their leases, and those of earlier releases that failed. */
    Uni<Void> release(Predicate<Item> filter) {
        take(filter).forEach(item -> item.released().complete(false));
        List<Lease> due = List.copyOf(unconfirmed.values());
        return leases.release(due).invoke(() -> due.forEach(lease -> unconfirmed.remove(Key.of(lease), lease)));
    }

    private synchronized List<Item> take(Predicate<Item> filter) {
        List<Item> chosen = held.values().stream().filter(filter).toList();
        for (Item item : chosen) {
            unconfirmed.put(Key.of(item.lease()), item.lease());
            forget(item);
        }
        return chosen;
    }
}
