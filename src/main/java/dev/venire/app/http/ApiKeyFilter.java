package dev.venire.app.http;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.venire.app.grpc.GrpcReply;
import dev.venire.app.grpc.GrpcRoutes;
import dev.venire.app.rest.RestResponseWriter;
import dev.venire.app.server.Server;
import dev.venire.support.auth.Caller;
import io.grpc.Status;
import io.vertx.core.http.HttpHeaders;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.regex.Pattern;

/** Sees every gRPC and REST call before its route does, so that no route can be left unguarded. */
@Singleton
public final class ApiKeyFilter {
    /** Matched against the path as it was sent, so that no dots or escapes can lead from here to elsewhere. */
    private static final Pattern PUBLIC =
            Pattern.compile("/q/(metrics|health(/(live|ready|started))?)/?|/grpc\\.health\\.v1\\.Health/\\w+");

    private static final ApiError NO_KEY = new ApiError(
            Status.Code.UNAUTHENTICATED,
            401,
            "this call needs a valid key, as a Bearer token or as the password of HTTP Basic",
            "",
            null);

    private final ApiKeys keys;
    private final Drain drain;

    ApiKeyFilter(Server.Launch launch, Drain drain) {
        this.keys = launch.keys();
        this.drain = drain;
    }

    public static Caller callerOf(RoutingContext call) {
        return requireNonNull(call.get(Caller.class.getName()));
    }

    void guard(@Observes Router router) {
        router.route().order(-2000).handler(this::check);
    }

    private void check(RoutingContext call) {
        if (PUBLIC.matcher(requireNonNullElse(call.request().path(), "")).matches()) {
            call.next();
            return;
        }
        Optional<Caller> caller = keys.callerOf(call.request().getHeader(HttpHeaders.AUTHORIZATION));
        if (caller.isEmpty()) {
            call.response().putHeader("www-authenticate", "Basic realm=\"Venire\"");
            refuse(call, NO_KEY);
        } else if (drain.admits(call)) {
            call.put(Caller.class.getName(), caller.get()).next();
        } else {
            refuse(call, ApiError.SHUTTING_DOWN);
        }
    }

    private static void refuse(RoutingContext call, ApiError error) {
        if (GrpcRoutes.isGrpc(call)) {
            GrpcReply.refuse(call, error);
        } else {
            RestResponseWriter.refuse(call, error);
        }
    }
}
