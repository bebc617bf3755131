package dev.venire.grading.batch;

import dev.venire.store.batches.Leases;
import dev.venire.store.batches.Leases.Lease;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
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
     * @param leasedAgain whether this replica has leased it once more while holding it
     */
    record Item(Lease lease, AtomicBoolean started, CompletableFuture<Boolean> released, AtomicBoolean leasedAgain) {
        Item(Lease lease) {
            this(lease, new AtomicBoolean(), new CompletableFuture<>(), new AtomicBoolean());
        }
    }

    private record Key(String batch, int index) {
        static Key of(Lease lease) {
            return new Key(lease.batchId(), lease.index());
        }
    }

    private final Leases leases;
    private final Map<Key, Item> held = new ConcurrentHashMap<>();

    /** The leases that were given up, until the database has confirmed it. Every release sends them again. */
    private final Map<Key, Item> unconfirmed = new ConcurrentHashMap<>();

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
        List<Item> added = new ArrayList<>();
        for (Lease lease : acquired) {
            unconfirmed.remove(Key.of(lease));
            Item item = new Item(lease);
            Item earlier = held.putIfAbsent(Key.of(lease), item);
            if (earlier == null) {
                added.add(item);
            } else {
                earlier.leasedAgain().set(true);
            }
        }
        return added;
    }

    /**
     * Forgets an item whose work has ended. If it was leased again meanwhile, a retry of its batch may have reopened it
     * after its result was stored. Nothing works on that lease, so the next release gives it back.
     */
    synchronized void end(Item item) {
        if (held.remove(Key.of(item.lease()), item) && item.leasedAgain().get()) {
            unconfirmed.put(Key.of(item.lease()), item);
        }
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
        List<Item> due = List.copyOf(unconfirmed.values());
        return leases.release(due.stream().map(Item::lease).toList())
                .invoke(() -> due.forEach(item -> unconfirmed.remove(Key.of(item.lease()), item)));
    }

    private synchronized List<Item> take(Predicate<Item> filter) {
        List<Item> chosen = held.values().stream().filter(filter).toList();
        for (Item item : chosen) {
            unconfirmed.put(Key.of(item.lease()), item);
            forget(item);
        }
        return chosen;
    }
}
