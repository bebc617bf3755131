package dev.venire.app.http;

import jakarta.inject.Singleton;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;

/** The calls that this server is still answering, which a graceful shutdown notifies and waits for. */
@Singleton
public final class OpenCalls {
    private final Set<ResponseStreamWriter<?>> writers = ConcurrentHashMap.newKeySet();
    private final Deliveries deliveries = new Deliveries();
    private volatile boolean draining;

    public boolean isDraining() {
        return draining;
    }

    public int count() {
        return writers.size();
    }

    public long countSingleCalls() {
        return writers.stream().filter(writer -> !writer.isStream()).count();
    }

    public long countStreams() {
        return writers.stream().filter(ResponseStreamWriter::isStream).count();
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

    /** Asks clients to confirm the answers that have been written. Each result says whether one has, or has left. */
    public List<BooleanSupplier> requestReceipts() {
        return deliveries.requestReceipts();
    }

    void add(ResponseStreamWriter<?> writer) {
        writers.add(writer);
    }

    /** Before a drain, only large answers are noted, which spares the usual call the cost. */
    void remove(ResponseStreamWriter<?> writer) {
        if (draining || writer.request().response().bytesWritten() > InboundBuffer.SMALL_BYTES) {
            deliveries.add(writer.request(), draining && writer.failedBeforeRequestEnded());
        }
        writers.remove(writer);
    }
}
