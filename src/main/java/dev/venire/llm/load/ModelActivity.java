package dev.venire.llm.load;

import dev.venire.support.concurrent.Finally;
import io.smallrye.mutiny.Uni;

/**
 * Counts one model's calls that are outside the queue: those in flight, and those that wait to be tried again. It is
 * used only on the provider's event loop, except for {@link #hasRepliedSince}.
 */
public final class ModelActivity {

    private int inFlight;
    private int delayed;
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
        delayed++;
        return Finally.run(() -> wait, () -> delayed--);
    }

    public int inFlight() {
        return inFlight;
    }

    public int delayed() {
        return delayed;
    }

    boolean hasRepliedSince(long time) {
        return lastReplyAt - time > 0;
    }
}
