package dev.venire.app.grpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.RequestBody;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.smallrye.mutiny.subscription.Cancellable;
import io.vertx.core.Vertx;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.inject.spi.Prioritized;
import jakarta.inject.Singleton;

/**
 * Reads each request in place of Quarkus gRPC's reader, which cannot pass these tests of {@code GrpcWireIT}:
 *
 * <ul>
 *   <li>{@code moreLargeCallsAtOnceThanTheHeapHoldsAreToldToComeBack}: it has no bound on messages that are arriving.
 *   <li>{@code aBadMessageIsRefusedAndInAStreamAlone}: it has no bound on decompression, and never answers a message
 *       that it cannot parse.
 *   <li>{@code messagesAreFoundWhereverTheFramesEnd}: it has no deflate, and drops a truncated last message in silence.
 * </ul>
 *
 * <p>Quarkus does the rest: it dispatches the call, and frames the responses, the status and the trailers.
 */
@Singleton
public final class GrpcLimitsInterceptor implements ServerInterceptor, Prioritized {
    /** It runs first, since Quarkus exposes the HTTP request only until its own first interceptor defers the call. */
    @Override
    public int getPriority() {
        return Integer.MAX_VALUE;
    }

    @Override
    public <Q, R> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, R> serverCall, Metadata headers, ServerCallHandler<Q, R> next) {
        RoutingContext http = requireNonNull(Vertx.currentContext()).getLocal(RoutingContext.class.getName());
        http.request().pause();
        GrpcCall<R> call = new GrpcCall<>(http, serverCall);
        ApiError unsupported = EncodedMessage.unsupportedEncodingOf(http);
        if (unsupported != null) {
            call.onFailure(unsupported.toException());
            return new ServerCall.Listener<>() {};
        }
        ServerCall.Listener<Q> service =
                Contexts.interceptCall(Context.current().withValue(GrpcCall.KEY, call), serverCall, headers, next);
        if (serverCall.getMethodDescriptor().getType().clientSendsOneMessage()) {
            deliverRequest(http, serverCall.getMethodDescriptor(), service, call);
        } else {
            // Any event starts the service's method, which then reads GrpcCall.requests().
            service.onReady();
        }
        return new ForwardingServerCallListener.SimpleForwardingServerCallListener<>(service) {
            @Override
            public void onReady() {
                call.onWritable();
            }
        };
    }

    @SuppressWarnings("unchecked") // A request is parsed as the class of its method's prototype.
    private static <Q> void deliverRequest(
            RoutingContext http, MethodDescriptor<Q, ?> method, ServerCall.Listener<Q> service, GrpcCall<?> call) {
        Message prototype = (Message) requireNonNull(
                ((MethodDescriptor.PrototypeMarshaller<Q>) method.getRequestMarshaller()).getMessagePrototype());
        Cancellable reading = RequestBody.read(http, EncodedMessage.PREFIX_BYTES)
                .map(bytes -> UnknownFields.checked(
                        new EncodedMessage(EncodedMessage.encodingOf(http), bytes).parse(prototype)))
                .subscribe()
                .with(
                        request -> {
                            service.onMessage((Q) request);
                            service.onHalfClose();
                        },
                        call::onFailure);
        http.addEndHandler(unused -> reading.cancel());
    }
}
