package dev.venire.llm.http;

import io.netty.buffer.Unpooled;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One HTTP request and its response. It can be cancelled at any point. */
final class HttpExchange {
    /** The limit on a response, both as it is sent and once it is inflated. */
    static final int MAX_RESPONSE_BYTES = 4 * 1024 * 1024;

    static final String TOO_LARGE = "the response is larger than 4 MiB";
    /**
     * A body is written in slices of this size, because Netty copies all that it is given to write. A large prompt
     * written whole to many sockets at once would exhaust its memory.
     */
    private static final int MAX_WRITE_BYTES = 64 * 1024;

    private final UniEmitter<? super HttpEndpoint.Response> emitter;
    private final Route route;
    private final Buffer body;
    private final ResponsePacer pacer = new ResponsePacer();
    private @Nullable HttpClientRequest activeRequest;
    private boolean cancelled;
    private boolean bodySent;

    // Buffer.buffer(ByteBuf) is deprecated, but it is the only public factory that does not copy the body.
    @SuppressWarnings("deprecation")
    HttpExchange(UniEmitter<? super HttpEndpoint.Response> emitter, Route route, byte[][] body) {
        this.route = route;
        this.emitter = emitter;
        this.body = Buffer.buffer(Unpooled.wrappedBuffer(body));
    }

    void send(HttpClientRequest request) {
        request.exceptionHandler(emitter::fail).response().onComplete(this::receive, emitter::fail);
        if (cancelled) {
            request.reset();
            return;
        }
        activeRequest = request;
        writeFrom(request.putHeader(HttpHeaders.CONTENT_LENGTH, Integer.toString(body.length())), 0);
    }

    /** Closes the connection unless the exchange is complete. That is the only way to tell a provider to stop. */
    void cancel() {
        cancelled = true;
        pacer.close();
        if (activeRequest != null) {
            activeRequest.connection().close();
        }
    }

    private void writeFrom(HttpClientRequest request, int offset) {
        if (body.length() - offset <= MAX_WRITE_BYTES) {
            bodySent = true;
            request.end(offset == 0 ? body : body.slice(offset, body.length()));
        } else if (!cancelled) {
            request.write(body.slice(offset, offset + MAX_WRITE_BYTES))
                    .onSuccess(written -> writeFrom(request, offset + MAX_WRITE_BYTES));
        }
    }

    private void receive(HttpClientResponse response) {
        ByteArrayOutputStream received = new ByteArrayOutputStream(1024);
        response.exceptionHandler(emitter::fail);
        Optional<ConnectionException> wrongWay = route.wrongWay(response);
        if (wrongWay.isPresent()) {
            emitter.fail(wrongWay.get());
            return;
        }
        response.handler(chunk -> {
            if (received.size() + chunk.length() > MAX_RESPONSE_BYTES) {
                emitter.fail(new IOException(TOO_LARGE));
            } else if (!cancelled) {
                received.writeBytes(chunk.getBytes());
                pacer.count(response, chunk.length(), received.size());
            }
        });
        response.endHandler(end -> {
            if (bodySent) {
                activeRequest = null;
            }
            try {
                byte[] decoded = decode(response, received.toByteArray());
                emitter.complete(new HttpEndpoint.Response(response.statusCode(), response.headers(), decoded));
            } catch (IOException e) {
                emitter.fail(e);
            }
        });
    }

    private byte[] decode(HttpClientResponse response, byte[] received) throws IOException {
        if (!response.headers().contains(HttpHeaders.CONTENT_ENCODING)) {
            return received;
        }
        String encoding = String.join(", ", response.headers().getAll(HttpHeaders.CONTENT_ENCODING));
        Optional<byte[]> decoded = ContentEncoding.decode(encoding, received);
        if (decoded.isEmpty() && response.statusCode() / 100 == 2) {
            throw route.unreadableEncoding(encoding);
        }
        // An error's status still says what to do, even if its body cannot be read.
        return decoded.orElse(new byte[0]);
    }
}
