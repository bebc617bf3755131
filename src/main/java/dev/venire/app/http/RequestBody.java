package dev.venire.app.http;

import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Longs;
import com.google.protobuf.Message;
import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.input.Limits;
import dev.venire.support.json.ProtoJson;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;

/** Reads a request's whole body, within the limits of size and time. */
public final class RequestBody {
    /** How much of a refused body is read and discarded, so that its sender can finish and see the error. */
    private static final long MAX_DISCARDED_BYTES = 8L * Limits.MAX_MESSAGE_BYTES;

    private static final Duration TIMEOUT = Duration.ofMinutes(2);

    private final HttpServerRequest request;
    private final InboundBuffer buffer;
    private final int extraBytes;
    private boolean done;

    private RequestBody(HttpServerRequest request, int extraBytes) {
        this.request = request;
        this.buffer = new InboundBuffer(extraBytes);
        this.extraBytes = extraBytes;
    }

    public static <M extends Message> Uni<M> read(RoutingContext call, M prototype) {
        return read(call).map(json -> ProtoJson.read(json, prototype).orThrow());
    }

    public static Uni<byte[]> read(RoutingContext call) {
        return read(call, 0);
    }

    public static Uni<byte[]> read(RoutingContext call, int extraBytes) {
        return Uni.createFrom().emitter(emitter -> {
            RequestBody body = new RequestBody(call.request(), extraBytes);
            long timer = call.vertx()
                    .setTimer(
                            TIMEOUT.toMillis(),
                            unused -> emitter.fail(ApiError.deadlineExceeded("the body did not arrive within 2 minutes")
                                    .toException()));
            emitter.onTermination(() -> {
                call.vertx().cancelTimer(timer);
                body.done = true;
                body.buffer.close();
            });
            body.start(emitter);
        });
    }

    /** Answers {@code Expect: 100-continue}, which curl sends before a large body. */
    static void acceptContinue(HttpServerRequest request) {
        if ("100-continue".equalsIgnoreCase(request.getHeader(HttpHeaders.EXPECT))) {
            request.response().writeContinue();
        }
    }

    /** Reads and discards the rest of a refused request. */
    public static void discard(HttpServerRequest request) {
        if (!request.isEnded()) {
            long limit = request.bytesRead() + MAX_DISCARDED_BYTES;
            request.endHandler(null)
                    .handler(chunk -> {
                        if (request.bytesRead() > limit) {
                            request.connection().close();
                        }
                    })
                    .resume();
        }
    }

    private void start(UniEmitter<? super byte[]> emitter) {
        request.handler(chunk -> append(chunk, emitter)).endHandler(end -> emitter.complete(done ? null : takeBytes()));
        Long declared = Longs.tryParse(requireNonNullElse(request.getHeader(HttpHeaders.CONTENT_LENGTH), ""));
        if (declared != null && declared - extraBytes > Limits.MAX_MESSAGE_BYTES) {
            emitter.fail(ApiError.TOO_LARGE.toException());
        } else {
            acceptContinue(request);
        }
        request.resume();
    }

    /** Frees the buffer first, or else the memory that the caller reserves for the body would compete with it. */
    private byte[] takeBytes() {
        byte[] bytes = buffer.bytes();
        buffer.close();
        return bytes;
    }

    private void append(Buffer chunk, UniEmitter<? super byte[]> emitter) {
        if (done) {
            return;
        }
        try {
            buffer.append(chunk);
        } catch (OverloadedException e) {
            emitter.fail(e);
        }
        if (buffer.isTooLarge()) {
            emitter.fail(ApiError.TOO_LARGE.toException());
        }
    }
}
