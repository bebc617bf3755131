package dev.venire.support.concurrent;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Gathers items from any thread, and hands them over in batches on an event loop's next turn. It adds no delay. */
public final class LoopCoalescer<T> {
    private final EventLoop loop;
    private final int largest;
    private final Consumer<List<T>> handler;
    private List<T> gathered = new ArrayList<>();

    public LoopCoalescer(EventLoop loop, int largest, Consumer<List<T>> handler) {
        this.loop = loop;
        this.largest = largest;
        this.handler = handler;
    }

    public synchronized void add(T item) {
        gathered.add(item);
        if (gathered.size() == 1) {
            loop.execute(() -> Lists.partition(take(), largest).forEach(handler));
        }
    }

    private synchronized List<T> take() {
        List<T> taken = gathered;
        gathered = new ArrayList<>();
        return taken;
    }
}
