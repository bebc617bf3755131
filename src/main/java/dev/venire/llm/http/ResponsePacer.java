package dev.venire.llm.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.venire.support.memory.ArrivalBudget;
import dev.venire.support.memory.HeapShares;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientResponse;
import org.jspecify.annotations.Nullable;

/**
 * Pauses a large response while those of other calls fill their share of the heap. Each may have 4 MiB, and thousands
 * may be arriving. The provider's timeout limits the wait.
 */
final class ResponsePacer implements AutoCloseable {
    private static final int UNCOUNTED_BYTES = 32 * 1024;

    /** A buffer that grows by doubling may be twice as large as its content. */
    private static final int COPIES = 2;

    private static final ArrivalBudget BUDGET = new ArrivalBudget(HeapShares.judgeResponses());

    private ArrivalBudget.@Nullable Sender sender;
    private boolean closed;

    /** Counts the chunk that has brought the response to {@code totalBytes}. It must be called on the event loop. */
    void count(HttpClientResponse response, int chunkBytes, int totalBytes) {
        if (totalBytes > UNCOUNTED_BYTES) {
            sender = requireNonNullElseGet(sender, BUDGET::newSender);
            sender.add((long) COPIES * chunkBytes);
            if (!hasRoom(sender, response)) {
                response.pause();
            }
        }
    }

    @Override
    public void close() {
        closed = true;
        if (sender != null) {
            sender.close();
        }
    }

    /** If there is none, the response is resumed once there is. */
    private boolean hasRoom(ArrivalBudget.Sender counted, HttpClientResponse response) {
        Context loop = requireNonNull(Vertx.currentContext());
        return counted.hasRoomOrElseCall(() -> loop.runOnContext(unused -> {
            if (closed || hasRoom(counted, response)) {
                response.resume();
            }
        }));
    }
}
