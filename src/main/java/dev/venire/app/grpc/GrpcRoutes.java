package dev.venire.app.grpc;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.RequestBody;
import dev.venire.app.rest.Route;
import dev.venire.support.auth.Caller;
import dev.venire.support.input.UnknownNames;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.function.BiFunction;
import java.util.regex.Pattern;

/**
 * Serves Venire's RPCs as routes, so that they are read within the same limits as their REST twins. Quarkus's gRPC
 * server is left with reflection and health. Its reader has no bound on messages that are arriving or being inflated,
 * never answers one that it cannot parse, and knows no deadlines.
 */
public final class GrpcRoutes {
    static final String CONTENT_TYPE = "application/grpc";

    private static final Pattern CONTENT_TYPES = Pattern.compile("(?i)" + CONTENT_TYPE + "(\\+proto)?(;.*)?");
    private static final int BEFORE_QUARKUS = -1000;

    private final Router router;

    public GrpcRoutes(Router router) {
        this.router = router;
    }

    public static boolean isGrpc(RoutingContext call) {
        return call.request().version() == HttpVersion.HTTP_2
                && CONTENT_TYPES
                        .matcher(requireNonNullElse(call.request().getHeader(HttpHeaders.CONTENT_TYPE), ""))
                        .matches();
    }

    /** The one request of a call that does not stream them. */
    public static <Q extends Message> Uni<Q> request(RoutingContext call, Q prototype) {
        return RequestBody.read(call, GrpcMessage.PREFIX)
                .map(framed ->
                        UnknownFields.checked(new GrpcMessage(GrpcMessage.encodingOf(call), framed).parse(prototype)));
    }

    public void add(MethodDescriptor<?, ?> rpc, Handler<RoutingContext> handler) {
        router.post("/" + rpc.getFullMethodName()).order(BEFORE_QUARKUS).handler(call -> {
            String encoding = GrpcMessage.encodingOf(call);
            if (!isGrpc(call)) {
                call.next();
            } else if (GrpcMessage.ENCODINGS.contains(encoding)) {
                handler.handle(call);
            } else {
                String problem = UnknownNames.unknown("grpc-encoding", encoding, GrpcMessage.ENCODINGS);
                GrpcReply.refuse(call, new ApiError(Status.Code.UNIMPLEMENTED, 415, problem, "", null));
            }
        });
    }

    public <Q extends Message, R extends Message> void stream(
            MethodDescriptor<Q, R> rpc, BiFunction<Caller, Q, Multi<R>> handler) {
        Q prototype = Route.prototype(rpc.getRequestMarshaller());
        add(rpc, call -> {
            GrpcReply<R> reply = new GrpcReply<>(call);
            reply.reply(
                    request(call, prototype).onItem().transformToMulti(read -> handler.apply(reply.caller(), read)));
        });
    }
}
