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
    /** A refused body is read and thrown away up to this size, so that its sender gets to see the answer. */
    private static final long MAX_DISCARDED = 8L * Limits.MAX_MESSAGE_BYTES;

    private static final Duration MAX_UPLOAD = Duration.ofMinutes(2);

    private final HttpServerRequest request;
    private final InboundBuffer body;
    private final int framing;
    private boolean over;

    private RequestBody(HttpServerRequest request, int framing) {
        this.request = request;
        this.body = new InboundBuffer(framing);
        this.framing = framing;
    }

    public static <M extends Message> Uni<M> read(RoutingContext call, M prototype) {
        return read(call).map(json -> ProtoJson.read(json, prototype).orThrow());
    }

    public static Uni<byte[]> read(RoutingContext call) {
        return read(call, 0);
    }

    public static Uni<byte[]> read(RoutingContext call, int framing) {
        return Uni.createFrom().emitter(reader -> {
            RequestBody body = new RequestBody(call.request(), framing);
            long timer = call.vertx()
                    .setTimer(
                            MAX_UPLOAD.toMillis(),
                            unused -> reader.fail(ApiError.late("the body did not arrive within 2 minutes")
                                    .raise()));
            reader.onTermination(() -> {
                call.vertx().cancelTimer(timer);
                body.over = true;
                body.body.close();
            });
            body.start(reader);
        });
    }

    /** Tells a client that is waiting to be told, as curl does before a large body, to go on. */
    static void acceptContinue(HttpServerRequest request) {
        if ("100-continue".equalsIgnoreCase(request.getHeader(HttpHeaders.EXPECT))) {
            request.response().writeContinue();
        }
    }

    /** Reads what is left of a refused request. */
    public static void discard(HttpServerRequest request) {
        if (!request.isEnded()) {
            long most = request.bytesRead() + MAX_DISCARDED;
            request.endHandler(null)
                    .handler(chunk -> {
                        if (request.bytesRead() > most) {
                            request.connection().close();
                        }
                    })
                    .resume();
        }
    }

    private void start(UniEmitter<? super byte[]> reader) {
        request.handler(chunk -> append(chunk, reader)).endHandler(end -> reader.complete(over ? null : body.bytes()));
        Long declared = Longs.tryParse(requireNonNullElse(request.getHeader(HttpHeaders.CONTENT_LENGTH), ""));
        if (declared != null && declared - framing > Limits.MAX_MESSAGE_BYTES) {
            reader.fail(ApiError.TOO_LARGE.raise());
        } else {
            acceptContinue(request);
        }
        request.resume();
    }

    private void append(Buffer chunk, UniEmitter<? super byte[]> reader) {
        if (over) {
            return;
        }
        try {
            body.append(chunk);
        } catch (OverloadedException e) {
            reader.fail(e);
        }
        if (body.isTooLarge()) {
            reader.fail(ApiError.TOO_LARGE.raise());
        }
    }
}
