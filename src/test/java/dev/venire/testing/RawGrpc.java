package dev.venire.testing;

import com.google.protobuf.Message;
import io.netty.channel.Channel;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.impl.ConnectionBase;

/**
 * Makes gRPC calls as plain HTTP/2 requests. A real gRPC client would not send a malformed message, and would cancel
 * its calls when it leaves or its deadline passes.
 */
public final class RawGrpc {
    /** The HTTP/2 error code with which a client resets a stream that it no longer wants. */
    public static final int CANCEL = 8;

    private static final HttpClient HTTP2 = FakeProvider.VERTX.createHttpClient(new HttpClientOptions()
            .setProtocolVersion(HttpVersion.HTTP_2)
            .setHttp2ClearTextUpgrade(false)
            .setHttp2MultiplexingLimit(1)
            .setHttp2MaxPoolSize(8));

    private RawGrpc() {}

    /** Opens a call to {@code Service/Method}. A service that is named without a package is in {@code venire.v1}. */
    public static HttpClientRequest open(int port, String method) {
        HttpClientRequest request = HTTP2.request(
                        HttpMethod.POST, port, "127.0.0.1", (method.contains(".") ? "/" : "/venire.v1.") + method)
                .toCompletionStage()
                .toCompletableFuture()
                .join()
                .putHeader("content-type", "application/grpc")
                .exceptionHandler(reset -> {});
        request.response().onSuccess(response -> response.exceptionHandler(reset -> {}));
        return request;
    }

    /** The message with its gRPC prefix: a flag for "not compressed", and the length. */
    public static Buffer framed(Message message) {
        return Buffer.buffer()
                .appendByte((byte) 0)
                .appendInt(message.getSerializedSize())
                .appendBytes(message.toByteArray());
    }

    /**
     * Closes the call's TCP connection without sending RST_STREAM or GOAWAY, as a client that crashed would. This needs
     * Vert.x's internal {@link ConnectionBase}: the public {@code close()} and {@code shutdown()} both send a GOAWAY,
     * and no public method exposes the channel.
     */
    public static void dropConnection(HttpClientRequest call) {
        Channel channel = ((ConnectionBase) call.connection()).channel();
        channel.eventLoop().execute(channel.unsafe()::closeForcibly);
    }
}
