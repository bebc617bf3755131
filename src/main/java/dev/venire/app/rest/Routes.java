package dev.venire.app.rest;

import com.google.common.base.Suppliers;
import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.RequestBody;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.Excerpt;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Event;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * The table of REST routes. Each {@code *Routes} class adds its own, and a call that matches none gets a JSON error.
 */
public final class Routes {
    private final Router router;

    private final List<Route> table = new ArrayList<>();

    private Routes(Router router) {
        this.router = router;
    }

    /** At start-up, fires the event on which the routes are added, and then serves their OpenAPI document. */
    @Singleton
    static final class Installer {
        void install(@Observes Router router, Event<Routes> event) {
            Routes routes = new Routes(router);
            event.fire(routes);
            Supplier<String> document =
                    Suppliers.memoize(() -> OpenApiDocument.of(routes.table).toPrettyString());
            router.get("/q/openapi")
                    .handler(call -> call.response()
                            .putHeader(HttpHeaders.CONTENT_TYPE, BodyFormat.JSON.contentType())
                            .end(document.get()));
            router.errorHandler(400, call -> refuse(call, Status.Code.INVALID_ARGUMENT, 400, "the URL is malformed"));
            router.errorHandler(404, routes::refuseUnmatched).errorHandler(405, routes::refuseUnmatched);
        }
    }

    public void add(Route route, Handler<RoutingContext> handler) {
        table.add(route);
        HttpMethod method = HttpMethod.valueOf(route.method());
        (route.pathParameters().isEmpty()
                        ? router.route(method, route.path())
                        : router.routeWithRegex(method, route.regex()))
                .handler(handler);
    }

    <Q extends Message, R extends Message> void unary(
            String line, MethodDescriptor<Q, R> rpc, BiFunction<Caller, Q, Uni<R>> handler) {
        stream(line, rpc, (caller, request) -> handler.apply(caller, request).toMulti());
    }

    <Q extends Message, R extends Message> void stream(
            String line, MethodDescriptor<Q, R> rpc, BiFunction<Caller, Q, Multi<R>> handler) {

        Route route = Route.of(line, rpc);
        Q prototype = Route.prototype(rpc.getRequestMarshaller());
        add(route, call -> {
            RestResponseWriter<R> reply =
                    new RestResponseWriter<>(call, route.response().format());
            Uni<Q> request =
                    route.request() == null ? route.parameters(call, prototype) : RequestBody.read(call, prototype);
            reply.reply(request.onItem().transformToMulti(read -> handler.apply(reply.caller(), read)));
        });
    }

    private void refuseUnmatched(RoutingContext call) {
        String methods = table.stream()
                .filter(route -> call.normalizedPath().matches(route.regex()))
                .map(Route::method)
                .distinct()
                .collect(Collectors.joining(" or "));
        if (methods.isEmpty()) {
            refuse(call, Status.Code.NOT_FOUND, 404, "no such route");
        } else {
            refuse(call, Status.Code.UNIMPLEMENTED, 405, "this route takes " + methods);
        }
    }

    private static void refuse(RoutingContext call, Status.Code code, int httpStatus, String problem) {
        String route =
                call.request().method() + " " + Excerpt.line(call.request().path(), 200);
        RestResponseWriter.refuse(call, new ApiError(code, httpStatus, route + ": " + problem, "", null));
    }
}
