package dev.venire.app.http;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RawGrpc;
import dev.venire.v1.GradeRequest;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** A stream of grade requests over HTTP/2, in frames that the test chooses. All instances share one connection. */
final class RawStream implements AutoCloseable {

    private static final HttpClient HTTP2 = FakeProvider.VERTX.createHttpClient(
            new HttpClientOptions().setProtocolVersion(HttpVersion.HTTP_2).setHttp2ClearTextUpgrade(false));

    enum Protocol {
        GRPC("/venire.v1.GradingService/GradeStream", "application/grpc"),
        NDJSON("/v1/grade/stream", "application/x-ndjson");

        private final String path;
        private final String contentType;

        Protocol(String path, String contentType) {
            this.path = path;
            this.contentType = contentType;
        }

        /** One frame that holds several copies of the request. */
        Buffer pack(GradeRequest request, int copies) {
            Buffer one = this == GRPC ? RawGrpc.framed(request) : Buffer.buffer(Fixtures.json(request) + "\n");
            Buffer frame = Buffer.buffer();
            for (int i = 0; i < copies; i++) {
                frame.appendBuffer(one);
            }
            return frame;
        }
    }

    /** The number of frames that flow control has allowed to be written. */
    final AtomicInteger sent = new AtomicInteger();

    private final HttpClientRequest request;

    RawStream(int port, Protocol protocol) {
        request = HTTP2.request(HttpMethod.POST, port, "127.0.0.1", protocol.path)
                .toCompletionStage()
                .toCompletableFuture()
                .join()
                .putHeader("content-type", protocol.contentType)
                .setChunked(true)
                .exceptionHandler(reset -> {});
        request.response().onSuccess(response -> response.exceptionHandler(reset -> {}));
    }

    /** Sends copies of the frame. Each is written only after the last has left, or Netty would merge them. */
    void send(int frames, Buffer frame) {
        request.write(frame).onSuccess(written -> {
            if (sent.incrementAndGet() < frames) {
                send(frames, frame);
            }
        });
    }

    @Override
    public void close() {
        request.reset(RawGrpc.CANCEL);
    }

    /** Resets the stream once this many bytes of the response have arrived, and then completes the future. */
    CompletableFuture<Void> resetAfter(int bytes) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        AtomicInteger left = new AtomicInteger(bytes);
        request.response()
                .onFailure(done::completeExceptionally)
                .onSuccess(response -> response.handler(chunk -> {
                    if (left.addAndGet(-chunk.length()) <= 0 && !done.isDone()) {
                        close();
                        done.complete(null);
                    }
                }));
        return done;
    }
}
