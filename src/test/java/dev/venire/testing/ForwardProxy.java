package dev.venire.testing;

import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.NetClient;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** An HTTP proxy that leads every tunnel to one port on loopback, whichever host it is asked for. */
public final class ForwardProxy implements AutoCloseable {
    /** One request that the proxy received. */
    public record Request(String target, MultiMap headers) {}

    private static final NetClient CLIENT = FakeProvider.VERTX.createNetClient();

    public final List<Request> received = new CopyOnWriteArrayList<>();

    private final HttpServer server;
    private volatile int refusal;

    public ForwardProxy(int targetPort) {
        server = FakeProvider.VERTX
                .createHttpServer()
                .requestHandler(request -> serve(request, targetPort))
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join();
    }

    /** Answers all later requests with this status. */
    public void refuseWith(int status) {
        refusal = status;
    }

    public String address() {
        return "127.0.0.1:" + server.actualPort();
    }

    @Override
    public void close() {
        server.close().toCompletionStage().toCompletableFuture().join();
    }

    private void serve(HttpServerRequest request, int targetPort) {
        received.add(new Request(request.uri(), request.headers()));
        if (refusal != 0 || !request.method().equals(HttpMethod.CONNECT)) {
            request.response().setStatusCode(refusal == 0 ? 405 : refusal).end();
            return;
        }
        request.pause();
        CLIENT.connect(targetPort, "127.0.0.1")
                .onSuccess(upstream -> request.toNetSocket().onSuccess(client -> {
                    client.pipeTo(upstream);
                    upstream.pipeTo(client);
                }));
    }
}
