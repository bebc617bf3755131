package dev.venire.app.grpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.CallContext;
import dev.venire.app.http.InboundBuffer;
import dev.venire.app.http.RequestBody;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.ForwardingServerCall;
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
 * Starts every call to Venire's services: it creates the {@link GrpcCall}, reads and parses the request within the size
 * limits, and passes it to the service. Quarkus dispatches the call, and frames the responses, status and trailers.
 *
 * <p>This replaces Quarkus's own reader, which fails three tests in {@code GrpcWireIT}:
 *
 * <ul>
 *   <li>It has no bound on the messages that are arriving at once:
 *       {@code moreLargeCallsAtOnceThanTheHeapHoldsAreToldToComeBack}.
 *   <li>It has no bound on decompression, and cannot reject one bad message and go on:
 *       {@code aBadMessageIsRefusedAndInAStreamAlone}.
 *   <li>It has no deflate, and drops a truncated last message in silence: {@code messagesAreFoundWhereverTheFramesEnd}.
 * </ul>
 */
@Singleton
public final class GrpcRequestInterceptor implements ServerInterceptor, Prioritized {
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
        ServerCall.Listener<Q> service = Contexts.interceptCall(
                Context.current().withValue(GrpcCall.KEY, call), withoutEarlyHeaders(serverCall), headers, next);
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

    /** The services set no headers, so the standard ones go out with the first message. That saves a socket write. */
    private static <Q, R> ServerCall<Q, R> withoutEarlyHeaders(ServerCall<Q, R> call) {
        return new ForwardingServerCall.SimpleForwardingServerCall<>(call) {
            @Override
            public void sendHeaders(Metadata headers) {}
        };
    }

    @SuppressWarnings("unchecked") // A request is parsed as the class of its method's prototype.
    private static <Q> void deliverRequest(
            RoutingContext http, MethodDescriptor<Q, ?> method, ServerCall.Listener<Q> service, GrpcCall<?> call) {
        Message prototype = (Message) requireNonNull(
                ((MethodDescriptor.PrototypeMarshaller<Q>) method.getRequestMarshaller()).getMessagePrototype());
        Cancellable reading = RequestBody.read(http, EncodedMessage.PREFIX_BYTES, body -> parse(http, body, prototype))
                .subscribe()
                .with(
                        request -> {
                            service.onMessage((Q) request);
                            service.onHalfClose();
                        },
                        call::onFailure);
        http.addEndHandler(unused -> reading.cancel());
    }

    private static Message parse(RoutingContext http, InboundBuffer body, Message prototype) {
        EncodedMessage<Message> message = new EncodedMessage<>(EncodedMessage.encodingOf(http), body, prototype);
        CallContext.reserve(http, message.footprint().toParse());
        return UnknownFields.checked(message.parse());
    }
}
