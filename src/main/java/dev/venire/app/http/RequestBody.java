package dev.venire.app.http;

import static java.util.Objects.requireNonNullElse;

import com.google.common.primitives.Longs;
import com.google.protobuf.Message;
import dev.venire.support.concurrent.MemoryAccount;
import dev.venire.support.concurrent.OverloadedException;
import dev.venire.support.concurrent.WeightedSemaphore;
import dev.venire.support.input.Limits;
import dev.venire.support.json.ProtoJson;
import dev.venire.support.memory.ArrivalBudget;
import dev.venire.support.memory.HeapShares;
import io.smallrye.mutiny.Uni;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.function.Function;

/** Reads a request's whole body, within the limits of size and time. */
public final class RequestBody {
    /** How much of a refused body is read and discarded, so that its sender can finish and see the error. */
    private static final long MAX_DISCARDED_BYTES = 8L * Limits.MAX_MESSAGE_BYTES;

    static final Duration TIMEOUT = Duration.ofMinutes(2);

    /** So much of a body is counted with its open call, so that slow senders cannot lock out the smallest requests. */
    private static final int UNCOUNTED_BYTES = 4 * 1024;

    private static final WeightedSemaphore SMALL_ARRIVALS =
            new WeightedSemaphore(Long.MAX_VALUE, HeapShares.smallArrivals());

    private final HttpServerRequest request;
    private final ContentDecoder decoder;
    private final ArrivalBudget.Sender sender = InboundBuffer.newSender();
    private final MemoryAccount smallArrival = SMALL_ARRIVALS.newAccount(Long.MAX_VALUE);
    private final InboundBuffer buffer;
    private final int extraBytes;
    private boolean done;

    private RequestBody(HttpServerRequest request, int extraBytes) {
        this.request = request;
        this.decoder = ContentDecoder.of(request);
        this.buffer = new InboundBuffer(sender, extraBytes);
        this.extraBytes = extraBytes;
    }

    public static <M extends Message> Uni<M> read(RoutingContext call, M prototype) {
        return readJson(call, json -> ProtoJson.read(json, prototype).orThrow());
    }

    /** Reserves the memory that the JSON will take as a message, for the rest of the call, and then decodes it. */
    public static <T> Uni<T> readJson(RoutingContext call, Function<byte[], T> decode) {
        return read(call, 0, body -> {
            CallContext.reserve(call, body.footprintAsJson().toParse());
            return decode.apply(body.takeBytes());
        });
    }

    /** The function must reserve what it needs before it decodes the body. The buffer is freed when it returns. */
    public static <T> Uni<T> read(RoutingContext call, int extraBytes, Function<InboundBuffer, T> decode) {
        return Uni.createFrom().emitter(emitter -> {
            RequestBody body = new RequestBody(call.request(), extraBytes);
            long timer = call.vertx()
                    .setTimer(
                            TIMEOUT.toMillis(),
                            unused -> emitter.fail(ApiError.deadlineExceeded("the body did not arrive within 2 minutes")
                                    .toException()));
            emitter.onTermination(() -> {
                call.vertx().cancelTimer(timer);
                body.close();
            });
            body.start(emitter, decode);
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

    private <T> void start(UniEmitter<? super T> emitter, Function<InboundBuffer, T> decode) {
        request.handler(chunk -> step(emitter, () -> append(chunk)))
                .endHandler(end -> step(emitter, () -> emitter.complete(finish(decode))));
        Long declared = Longs.tryParse(requireNonNullElse(request.getHeader(HttpHeaders.CONTENT_LENGTH), ""));
        if (declared != null && declared - extraBytes > Limits.MAX_MESSAGE_BYTES) {
            emitter.fail(ApiError.TOO_LARGE.toException());
        } else {
            acceptContinue(request);
        }
        request.resume();
    }

    private void step(UniEmitter<?> emitter, Runnable step) {
        try {
            if (!done) {
                step.run();
            }
        } catch (RuntimeException e) {
            emitter.fail(e);
        }
    }

    private void append(Buffer chunk) {
        decoder.feed(chunk);
        for (Buffer piece = decoder.next(); piece != null; piece = decoder.next()) {
            boolean small = buffer.length() < InboundBuffer.SMALL_BYTES;
            buffer.append(piece);
            if (buffer.isTooLarge()) {
                throw ApiError.TOO_LARGE.toException();
            } else if (small && buffer.length() > UNCOUNTED_BYTES) {
                smallArrival.keep(smallArrival.acquireOrThrow(0, piece.length()));
            } else if (!small && !sender.hasRoom()) {
                throw new OverloadedException();
            }
        }
    }

    private <T> T finish(Function<InboundBuffer, T> decode) {
        decoder.checkComplete();
        T decoded = decode.apply(buffer);
        close();
        return decoded;
    }

    private void close() {
        done = true;
        decoder.close();
        buffer.close();
        smallArrival.end();
    }
}
