package dev.venire.app.server;

import io.vertx.ext.web.Router;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.UUID;

/**
 * Names this process in its answers to gRPC health checks. gRPC does not tell a client how many replicas it is
 * connected to, and one that counts these names knows how many streams it takes to use them all.
 */
@Singleton
final class ReplicaIdFilter {

    private static final String HEADER = "venire-replica";

    private final String id = UUID.randomUUID().toString();

    void install(@Observes Router router) {
        router.route("/grpc.health.v1.Health/Check")
                .order(ApiKeyFilter.ORDER - 1)
                .handler(call -> {
                    call.response().putHeader(HEADER, id);
                    call.next();
                });
    }
}
