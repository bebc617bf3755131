package dev.venire.app.grpc;

import dev.venire.v1.BatchServiceGrpc;
import dev.venire.v1.ContractServiceGrpc;
import dev.venire.v1.GradingServiceGrpc;
import io.grpc.Metadata;
import io.vertx.core.MultiMap;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.stream.Stream;

/**
 * Gives each RPC a route of its own in front of Quarkus's catch-all route, so that the call's span is named for the
 * RPC.
 */
@Singleton
final class GrpcRoutes {
    private static final int BEFORE_QUARKUS = -1000;

    void install(@Observes Router router) {
        Stream.of(
                        GradingServiceGrpc.getServiceDescriptor(),
                        BatchServiceGrpc.getServiceDescriptor(),
                        ContractServiceGrpc.getServiceDescriptor())
                .flatMap(service -> service.getMethods().stream())
                .forEach(rpc -> router.post("/" + rpc.getFullMethodName())
                        .order(BEFORE_QUARKUS)
                        .handler(GrpcRoutes::dropBinaryMetadata));
    }

    /**
     * Venire reads none, and Vert.x fails a call if a proxy has joined two values ({@code
     * GrpcWireIT.binaryMetadataIsIgnored}).
     */
    private static void dropBinaryMetadata(RoutingContext call) {
        MultiMap headers = call.request().headers();
        headers.names().stream()
                .filter(name -> name.endsWith(Metadata.BINARY_HEADER_SUFFIX))
                .toList()
                .forEach(headers::remove);
        call.next();
    }
}
