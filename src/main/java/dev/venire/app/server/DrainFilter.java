package dev.venire.app.server;

import com.google.common.collect.MapMaker;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.CallContext;
import dev.venire.app.http.OpenCalls;
import dev.venire.app.http.Reconnects;
import io.vertx.core.http.HttpConnection;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Sends clients to other replicas. During shutdown it refuses new calls. It also asks a client to reconnect when its
 * connection is older than {@code max-connection-age}, a limit that Quarkus does not have. Calls that are open go on.
 */
@Singleton
final class DrainFilter {
    private final OpenCalls openCalls;
    private final @Nullable Duration maxAge;
    private final Map<HttpConnection, Long> firstSeen =
            new MapMaker().weakKeys().makeMap();

    DrainFilter(Server.Launch launch, OpenCalls openCalls) {
        this.openCalls = openCalls;
        this.maxAge = launch.setup().configuration().server().maxConnectionAge();
    }

    void install(@Observes Router router) {
        router.route().order(ApiKeyFilter.ORDER + 1).handler(this::filter);
    }

    private void filter(RoutingContext call) {
        if (ApiKeyFilter.isPublic(call.request())) {
            call.next();
            return;
        }
        boolean draining = openCalls.isDraining();
        if (draining || isTooOld(call.request().connection())) {
            Reconnects.after(call);
        }
        if (draining) {
            Refusals.send(call, ApiError.SHUTTING_DOWN);
        } else {
            CallContext.setOpenCalls(call, openCalls);
            call.next();
        }
    }

    private boolean isTooOld(HttpConnection connection) {
        return maxAge != null
                && System.nanoTime() - firstSeen.computeIfAbsent(connection, unused -> System.nanoTime())
                        > maxAge.toNanos();
    }
}
