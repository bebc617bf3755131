package dev.venire.llm.http;

import io.netty.buffer.Unpooled;
import io.smallrye.mutiny.subscription.UniEmitter;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.buffer.impl.BufferImpl;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One HTTP request and its response, which can be abandoned at any point. */
final class HttpExchange {
    private static final int MAX_RESPONSE = 4 * 1024 * 1024;
    /** Netty copies all that it is given to write. A large prompt on many sockets at once would exhaust its memory. */
    private static final int SLICE = 64 * 1024;

    private final UniEmitter<? super HttpEndpoint.Response> caller;
    private final Buffer body;
    private @Nullable HttpClientRequest open;
    private boolean abandoned;
    private boolean sent;

    HttpExchange(UniEmitter<? super HttpEndpoint.Response> caller, byte[][] body) {
        this.caller = caller;
        this.body = BufferImpl.buffer(Unpooled.wrappedBuffer(body));
    }

    void send(HttpClientRequest request) {
        request.exceptionHandler(caller::fail).response().onComplete(this::receive, caller::fail);
        if (abandoned) {
            request.reset();
            return;
        }
        open = request;
        writeFrom(request.putHeader(HttpHeaders.CONTENT_LENGTH, Integer.toString(body.length())), 0);
    }

    /** Closes the connection unless the exchange is over, which is the only way to tell a provider to stop. */
    void abandon() {
        abandoned = true;
        if (open != null) {
            open.connection().close();
        }
    }

    private void writeFrom(HttpClientRequest request, int offset) {
        if (body.length() - offset <= SLICE) {
            sent = true;
            request.end(offset == 0 ? body : body.slice(offset, body.length()));
        } else if (!abandoned) {
            request.write(body.slice(offset, offset + SLICE)).onSuccess(written -> writeFrom(request, offset + SLICE));
        }
    }

    private void receive(HttpClientResponse response) {
        ByteArrayOutputStream received = new ByteArrayOutputStream(1024);
        response.exceptionHandler(caller::fail);
        response.handler(chunk -> {
            if (received.size() + chunk.length() > MAX_RESPONSE) {
                caller.fail(new IOException("the response is larger than 4 MiB"));
            } else {
                received.writeBytes(chunk.getBytes());
            }
        });
        response.endHandler(end -> {
            if (sent) {
                open = null;
            }
            caller.complete(
                    new HttpEndpoint.Response(response.statusCode(), response.headers(), received.toByteArray()));
        });
    }
}
