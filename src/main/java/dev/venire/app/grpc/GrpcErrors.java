package dev.venire.app.grpc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.escape.Escaper;
import com.google.common.net.PercentEscaper;
import com.google.protobuf.Any;
import com.google.rpc.BadRequest;
import com.google.rpc.ErrorInfo;
import com.google.rpc.RetryInfo;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.RequestBody;
import dev.venire.support.input.Unicode;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import io.vertx.grpc.common.GrpcStatus;
import io.vertx.grpc.server.GrpcServer;
import java.util.Base64;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns an {@link ApiError} into a gRPC status, with the standard error details. */
public final class GrpcErrors {
    private static final String CONTENT_TYPE = "application/grpc";
    private static final String STATUS = "grpc-status";
    private static final Pattern CONTENT_TYPES = Pattern.compile("(?i)application/grpc(\\+proto)?(;.*)?");
    private static final Metadata.Key<String> MESSAGE =
            Metadata.Key.of("grpc-message", Metadata.ASCII_STRING_MARSHALLER);
    /** Repeats {@code ErrorInfo}'s reason, for clients that do not have the classes of the standard details. */
    private static final Metadata.Key<String> INVALID_REASON =
            Metadata.Key.of("venire-invalid-reason", Metadata.ASCII_STRING_MARSHALLER);

    private static final Metadata.Key<String> RETRY_PUSHBACK =
            Metadata.Key.of("grpc-retry-pushback-ms", Metadata.ASCII_STRING_MARSHALLER);

    /**
     * Vert.x would escape punctuation, which Node's client does not decode ({@code
     * GrpcWireIT.anErrorsPunctuationIsNotEscaped}).
     */
    private static final Escaper MESSAGE_ESCAPER = new PercentEscaper("!\"#$&'()*+,-./:;<=>?@[\\]^_`{|}~", false);

    private GrpcErrors() {}

    public static boolean isGrpc(RoutingContext call) {
        return call.request().version() == HttpVersion.HTTP_2
                && CONTENT_TYPES
                        .matcher(requireNonNullElse(call.request().getHeader(HttpHeaders.CONTENT_TYPE), ""))
                        .matches();
    }

    /** Unlike {@link #isGrpc}, this includes the kinds that Venire refuses, such as {@code application/grpc+json}. */
    public static boolean claimsToBeGrpc(HttpServerRequest request) {
        return request.version() == HttpVersion.HTTP_2
                && requireNonNullElse(request.getHeader(HttpHeaders.CONTENT_TYPE), "")
                        .regionMatches(true, 0, CONTENT_TYPE, 0, CONTENT_TYPE.length());
    }

    /** The status with which a response has ended. It is OK if the response is not gRPC. */
    public static Status.Code codeOf(HttpServerResponse response) {
        // Asking for the trailers of a response that has none would make Vert.x send some.
        if (!CONTENT_TYPE.equals(response.headers().get(HttpHeaders.CONTENT_TYPE))) {
            return Status.Code.OK;
        }
        String status = response.headers().contains(STATUS)
                ? response.headers().get(STATUS)
                : response.trailers().get(STATUS);
        return status == null
                ? Status.Code.UNKNOWN
                : Status.fromCodeValue(Integer.parseInt(status)).getCode();
    }

    /** Answers a call that a filter has stopped before it reached Quarkus gRPC. */
    public static void refuse(RoutingContext call, ApiError error) {
        Metadata trailers = trailersOf(error);
        EncodedMessage.advertiseEncodings(call);
        GrpcServer.server(call.vertx())
                .callHandler(request -> {
                    RequestBody.discard(call.request());
                    trailers.keys()
                            .forEach(name -> request.response().trailers().set(name, headerValue(trailers, name)));
                    request.response()
                            .status(GrpcStatus.valueOf(error.code().value()))
                            .end();
                })
                .handle(call.request());
    }

    static Metadata trailersOf(ApiError error) {
        var status =
                com.google.rpc.Status.newBuilder().setCode(error.code().value()).setMessage(error.message());
        Metadata trailers = new Metadata();
        trailers.put(MESSAGE, MESSAGE_ESCAPER.escape(Unicode.toWellFormed(error.message())));
        if (!error.field().isEmpty()) {
            var violation = BadRequest.FieldViolation.newBuilder()
                    .setField(error.field())
                    .setDescription(error.message());
            status.addDetails(Any.pack(
                    BadRequest.newBuilder().addFieldViolations(violation).build()));
        }
        if (error.invalidReason() != null) {
            String reason = error.invalidReason().name();
            status.addDetails(Any.pack(
                    ErrorInfo.newBuilder().setReason(reason).setDomain("venire").build()));
            trailers.put(INVALID_REASON, reason);
        }
        if (error.retryAfter() != null) {
            var delay = com.google.protobuf.Duration.newBuilder()
                    .setSeconds(error.retryAfter().toSeconds());
            status.addDetails(
                    Any.pack(RetryInfo.newBuilder().setRetryDelay(delay).build()));
            trailers.put(RETRY_PUSHBACK, Long.toString(error.retryAfter().toMillis()));
        }
        return requireNonNull(
                StatusProto.toStatusRuntimeException(status.build(), trailers).getTrailers());
    }

    private static @Nullable String headerValue(Metadata trailers, String name) {
        return name.endsWith(Metadata.BINARY_HEADER_SUFFIX)
                ? Base64.getEncoder()
                        .encodeToString(trailers.get(Metadata.Key.of(name, Metadata.BINARY_BYTE_MARSHALLER)))
                : trailers.get(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER));
    }
}
