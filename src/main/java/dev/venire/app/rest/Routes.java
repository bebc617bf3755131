package dev.venire.app.rest;

import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.RequestBody;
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
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The table of REST routes. Each {@code *Routes} class adds its own, and a call that matches none gets a JSON error.
 */
@Singleton
public final class Routes {
    private static final int BEFORE_NORMALIZED = -1;

    private final Router router;

    private final List<Route> table = new ArrayList<>();

    Routes(Router router) {
        this.router = router;
    }

    /** At start-up, fires the event on which the routes are added. */
    void install(@Observes Router started, Event<Routes> event) {
        event.fire(this);
        // Without this header, SmallRye would answer in YAML. The document is JSON at this path, and YAML at
        // openapi.yaml.
        router.get("/q/openapi").order(-1000).handler(call -> {
            call.request().headers().set(HttpHeaders.ACCEPT, BodyFormat.JSON.contentType());
            call.next();
        });
        router.errorHandler(400, call -> refuse(call, Status.Code.INVALID_ARGUMENT, 400, "the URL is malformed"));
        router.route().failureHandler(Routes::refuseIfMalformed);
        router.errorHandler(404, this::refuseUnmatched).errorHandler(405, this::refuseUnmatched);
    }

    List<Route> all() {
        return table.stream().sorted(Comparator.comparing(Route::path)).toList();
    }

    public void add(Route route, Handler<RoutingContext> handler) {
        table.add(route);
        HttpMethod method = HttpMethod.valueOf(route.method());
        if (route.endsInId()) {
            // Normalising would turn the ids "a//b" and "x/../a" into others, and "." into the route of a list.
            router.routeWithRegex(method, route.regex())
                    .useNormalizedPath(false)
                    .order(BEFORE_NORMALIZED)
                    .handler(handler);
        }
        (route.pathParameters().isEmpty()
                        ? router.route(method, route.path())
                        : router.routeWithRegex(method, route.regex()))
                .handler(handler);
    }

    <Q extends Message, R extends Message> void unary(
            String line, MethodDescriptor<Q, R> rpc, CallHandler<Q, Uni<R>> handler) {
        stream(
                line,
                rpc,
                (caller, memory, request) ->
                        handler.answer(caller, memory, request).toMulti());
    }

    <Q extends Message, R extends Message> void stream(
            String line, MethodDescriptor<Q, R> rpc, CallHandler<Q, Multi<R>> handler) {

        Route route = Route.of(line, rpc);
        Q prototype = Route.prototype(rpc.getRequestMarshaller());
        add(route, call -> {
            RestResponseWriter<R> reply =
                    new RestResponseWriter<>(call, route.response().format());
            Uni<Q> request =
                    route.request() == null ? route.parameters(call, prototype) : RequestBody.read(call, prototype);
            reply.reply(
                    request.onItem().transformToMulti(read -> handler.answer(reply.caller(), reply.memory(), read)));
        });
    }

    /** The router fails a request that has no host or no path, and Quarkus would log that as the server's error. */
    private static void refuseIfMalformed(RoutingContext call) {
        if (call.statusCode() == 400 && !call.response().headWritten()) {
            String problem = "the request needs a valid Host header and URL";
            RestResponseWriter.refuse(call, new ApiError(Status.Code.INVALID_ARGUMENT, 400, problem, "", null));
        } else {
            call.next();
        }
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
                call.request().method() + " " + Excerpt.oneLine(call.request().path(), 200);
        RestResponseWriter.refuse(call, new ApiError(code, httpStatus, route + ": " + problem, "", null));
    }
}
