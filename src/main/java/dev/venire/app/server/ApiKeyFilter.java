package dev.venire.app.server;

import static java.util.Objects.requireNonNullElse;

import dev.venire.app.http.ApiError;
import dev.venire.app.http.CallContext;
import dev.venire.support.auth.Caller;
import io.grpc.Status;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.Optional;
import java.util.regex.Pattern;

/** Authenticates every gRPC and REST call before its route sees it, so that no route can be left unguarded. */
@Singleton
final class ApiKeyFilter {
    static final int ORDER = -2000;

    /**
     * This is matched against the raw path, so that no dot segment or escape can lead from a public path to another.
     */
    private static final Pattern PUBLIC_PATHS =
            Pattern.compile("/q/(metrics|health(/(live|ready|started))?)/?|/grpc\\.health\\.v1\\.Health/\\w+");

    private static final ApiError NO_KEY = new ApiError(
            Status.Code.UNAUTHENTICATED,
            401,
            "this call needs a valid key, as a Bearer token or as the password of HTTP Basic",
            "",
            null);

    private final ApiKeys keys;

    ApiKeyFilter(Server.Launch launch) {
        this.keys = launch.keys();
    }

    /** Health checks and metrics need no key, and are answered during shutdown too. */
    static boolean isPublic(HttpServerRequest request) {
        return PUBLIC_PATHS.matcher(requireNonNullElse(request.path(), "")).matches();
    }

    void install(@Observes Router router) {
        router.route().order(ORDER).handler(this::filter);
    }

    private void filter(RoutingContext call) {
        if (isPublic(call.request())) {
            call.next();
            return;
        }
        Optional<Caller> caller = keys.authenticate(call.request().getHeader(HttpHeaders.AUTHORIZATION));
        if (caller.isPresent()) {
            CallContext.setCaller(call, caller.get());
            call.next();
        } else {
            call.response().putHeader("www-authenticate", "Basic realm=\"Venire\"");
            Refusals.send(call, NO_KEY);
        }
    }
}
