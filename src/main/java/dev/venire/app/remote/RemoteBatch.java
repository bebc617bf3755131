package dev.venire.app.remote;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.venire.v1.Batch;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.ListBatchesResponse;
import dev.venire.v1.ListGradesResponse;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A batch on a server, from its upload to its last result. */
public final class RemoteBatch {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(500);

    private final RemoteServer server;
    private final String id;
    private final String path;

    /** Uploads the requests. If the server already knows the request id, it returns the batch that it has. */
    public RemoteBatch(RemoteServer server, String requestId, int total, Supplier<Stream<GradeRequest>> requests) {
        // This small call finds a wrong URL or key, or a server without a database, before anything large is sent.
        server.get("/v1/batches?page_size=1", ListBatchesResponse.getDefaultInstance());
        this.server = server;
        this.id = server.upload("request_id=" + requestId + "&total=" + total, requests)
                .getId();
        this.path = "/v1/batches/" + id;
    }

    public String id() {
        return id;
    }

    /** Polls until the batch has ended, and tells the listener each time how many items are finished. */
    public Batch await(IntConsumer listener) {
        while (true) {
            Batch batch = server.get(path, Batch.getDefaultInstance());
            listener.accept(batch.getTotal() - batch.getPending());
            if (batch.getState() != Batch.State.RUNNING) {
                return batch;
            }
            Uninterruptibles.sleepUninterruptibly(POLL_INTERVAL);
        }
    }

    public void forEachResult(Consumer<Grade> listener) {
        String token = "";
        do {
            ListGradesResponse page = server.get(
                    path + "/results/page?page_size=1000&page_token=" + token, ListGradesResponse.getDefaultInstance());
            page.getGradesList().forEach(listener);
            token = page.getNextPageToken();
        } while (!token.isEmpty());
    }
}
