package dev.venire.app.http;

import com.google.common.cache.CacheBuilder;
import io.netty.channel.Channel;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.impl.ConnectionBase;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The connections whose last answers may still be on their way. A write completes when the kernel has taken it, and the
 * kernel may hold megabytes for a slow reader. Once the process has exited, it drops them as soon as the client sends
 * anything, such as an HTTP/2 window update or the rest of its request.
 */
final class Deliveries {
    /** An answer that was written longer ago than this is taken to have arrived. */
    private static final Duration MAX_AGE = Duration.ofMinutes(1);

    /** An HTTP/1 client can confirm only by closing its connection, and one that pools connections does not. */
    private static final Duration HTTP1_WAIT = Duration.ofSeconds(2);

    private static final int PING_BYTES = 8;

    /** A connection's last answer. It keeps its request only if the client is still sending that. */
    private record Answer(
            boolean http2, long writtenAt, @Nullable HttpServerRequest unfinished) {}

    private final Map<HttpConnection, Answer> lastAnswers = CacheBuilder.newBuilder()
            .weakKeys()
            .expireAfterWrite(MAX_AGE)
            .<HttpConnection, Answer>build()
            .asMap();

    /** Notes that the answer to this request has been written. */
    void add(HttpServerRequest request, boolean stillSending) {
        lastAnswers.put(
                request.connection(),
                new Answer(request.version() == HttpVersion.HTTP_2, System.nanoTime(), stillSending ? request : null));
    }

    /** Asks each client to confirm what has been written so far. Each result says whether one has, or has left. */
    List<BooleanSupplier> requestReceipts() {
        return lastAnswers.entrySet().stream()
                .filter(entry -> isOpen(entry.getKey()))
                .map(entry -> receipt(entry.getKey(), entry.getValue()))
                .toList();
    }

    /** A client answers a PING only after it has read everything that was sent before it. */
    private static BooleanSupplier receipt(HttpConnection connection, Answer answer) {
        if (answer.http2()) {
            AtomicBoolean answered = new AtomicBoolean();
            // From any other thread, the answer could arrive before Vert.x listens for it.
            channelOf(connection)
                    .eventLoop()
                    .execute(() -> connection
                            .ping(Buffer.buffer(new byte[PING_BYTES]))
                            .onComplete(pong -> answered.set(true)));
            return () -> answered.get() || !isOpen(connection);
        }
        return () -> !isOpen(connection)
                || (System.nanoTime() - answer.writtenAt() > HTTP1_WAIT.toNanos()
                        && (answer.unfinished() == null || answer.unfinished().isEnded()));
    }

    private static boolean isOpen(HttpConnection connection) {
        return channelOf(connection).isActive();
    }

    /** Vert.x's public API gives neither a connection's event loop nor whether it has closed already. */
    private static Channel channelOf(HttpConnection connection) {
        return ((ConnectionBase) connection).channel();
    }
}
