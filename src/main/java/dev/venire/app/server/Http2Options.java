package dev.venire.app.server;

import dev.venire.support.memory.HeapShares;
import io.quarkus.vertx.http.HttpServerOptionsCustomizer;
import io.vertx.core.http.HttpServerOptions;
import jakarta.inject.Singleton;

/** Tunes the HTTP/2 server for trainers, which open thousands of streams on one connection. */
@Singleton
final class Http2Options implements HttpServerOptionsCustomizer {
    private static final int MAX_STREAMS = 20_000;

    /**
     * Netty refills a connection's window only when half of it is consumed, so 64 back-pressured streams may stall
     * their connection.
     */
    private static final int STREAM_WINDOWS_PER_CONNECTION = 128;
    /**
     * A trainer that cancels a step resets all its streams at once. By default Vert.x closes the connection after 200.
     */
    private static final int MAX_RESETS = 1_000_000;

    /** Vert.x copies a server's options, so this is how the API's server is told from others in the process. */
    static boolean wereAppliedTo(HttpServerOptions options) {
        return options.getHttp2ConnectionWindowSize() == STREAM_WINDOWS_PER_CONNECTION * HeapShares.streamWindow()
                && options.getHttp2RstFloodMaxRstFramePerWindow() == MAX_RESETS;
    }

    @Override
    public void customizeHttpServer(HttpServerOptions options) {
        int streamWindow = HeapShares.streamWindow();
        options.setHttp2ConnectionWindowSize(STREAM_WINDOWS_PER_CONNECTION * streamWindow)
                .setHttp2RstFloodMaxRstFramePerWindow(MAX_RESETS);
        options.getInitialSettings().setMaxConcurrentStreams(MAX_STREAMS).setInitialWindowSize(streamWindow);
    }

    @Override
    public void customizeHttpsServer(HttpServerOptions options) {
        customizeHttpServer(options);
    }
}
