package dev.venire.app.http;

import jakarta.inject.Singleton;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The calls that this server is still answering, which a graceful shutdown notifies and waits for. */
@Singleton
public final class OpenCalls {
    private final Set<ResponseStreamWriter<?>> writers = ConcurrentHashMap.newKeySet();
    private volatile boolean draining;

    public boolean isDraining() {
        return draining;
    }

    public int count() {
        return writers.size();
    }

    public boolean isEmpty() {
        return writers.isEmpty();
    }

    /** From now on new calls are refused, and open streams are told to stop reading. */
    public void startDraining() {
        draining = true;
        writers.forEach(ResponseStreamWriter::notifyDraining);
    }

    /** Ends the calls that are still open with UNAVAILABLE. */
    public void abortAll() {
        writers.forEach(writer -> writer.onFailure(ApiError.SHUTTING_DOWN.toException()));
    }

    void add(ResponseStreamWriter<?> writer) {
        writers.add(writer);
    }

    void remove(ResponseStreamWriter<?> writer) {
        writers.remove(writer);
    }
}
