package dev.venire.app.server;

import dev.venire.app.grpc.GrpcErrors;
import dev.venire.app.http.ApiError;
import dev.venire.app.rest.RestResponseWriter;
import io.vertx.ext.web.RoutingContext;

/** Answers a call that a filter has stopped, in the call's own protocol. */
final class Refusals {
    private Refusals() {}

    static void send(RoutingContext call, ApiError error) {
        if (GrpcErrors.isGrpc(call)) {
            GrpcErrors.refuse(call, error);
        } else {
            RestResponseWriter.refuse(call, error);
        }
    }
}
