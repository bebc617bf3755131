package dev.venire.llm.load;

import io.smallrye.mutiny.Uni;
import java.util.HashSet;
import java.util.Set;

/**
 * Counts one model's calls that are outside the queue: those in flight, and those that wait to be tried again. It is
 * used only on the provider's event loop, except for {@link #hasRepliedSince}.
 */
public final class ModelActivity {

    private final Set<Object> delayed = new HashSet<>();

    private int inFlight;
    private volatile long lastReplyAt = System.nanoTime();

    public void onSent() {
        inFlight++;
    }

    public void onEnded() {
        inFlight--;
    }

    public void onReply(long now) {
        lastReplyAt = now;
    }

    /** Counts a call as delayed during a back-off, or while it waits for the circuit breaker. */
    public <T> Uni<T> countAsDelayed(Uni<T> wait) {
        return wait.onSubscription()
                .invoke(() -> delayed.add(wait))
                .onTermination()
                .invoke(() -> delayed.remove(wait));
    }

    public int inFlight() {
        return inFlight;
    }

    public int delayed() {
        return delayed.size();
    }

    boolean hasRepliedSince(long time) {
        return lastReplyAt - time > 0;
    }
}
