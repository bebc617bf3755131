package dev.venire.testing;

import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetServerOptions;
import java.util.function.IntSupplier;

/** Passes connections on to another port on loopback, as a load balancer or a TLS proxy does. */
public final class TcpRelay {
    private static final NetClient CLIENT = FakeProvider.VERTX.createNetClient();

    private TcpRelay() {}

    /** Listens on a free port. Each new connection goes to the port that is the target at that moment. */
    public static NetServer start(NetServerOptions options, IntSupplier targetPort) {
        return FakeProvider.VERTX
                .createNetServer(options)
                .exceptionHandler(refused -> {})
                .connectHandler(client -> {
                    client.pause();
                    CLIENT.connect(targetPort.getAsInt(), "127.0.0.1").onSuccess(upstream -> {
                        client.pipeTo(upstream);
                        upstream.pipeTo(client);
                    });
                })
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join();
    }
}
