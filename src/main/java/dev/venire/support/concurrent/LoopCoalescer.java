package dev.venire.support.concurrent;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Collects items from any thread, and passes them to a handler in batches on an event loop's next turn. It never waits
 * for a batch to fill, so it adds no delay.
 */
public final class LoopCoalescer<T> {
    private final EventLoop loop;
    private final int maxBatchSize;
    private final Consumer<List<T>> handler;
    private List<T> pending = new ArrayList<>();

    public LoopCoalescer(EventLoop loop, int maxBatchSize, Consumer<List<T>> handler) {
        this.loop = loop;
        this.maxBatchSize = maxBatchSize;
        this.handler = handler;
    }

    public synchronized void add(T item) {
        pending.add(item);
        if (pending.size() == 1) {
            loop.execute(() -> Lists.partition(drain(), maxBatchSize).forEach(handler));
        }
    }

    private synchronized List<T> drain() {
        List<T> drained = pending;
        pending = new ArrayList<>();
        return drained;
    }
}
