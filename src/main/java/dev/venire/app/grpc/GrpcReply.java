package dev.venire.app.grpc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.escape.Escaper;
import com.google.common.net.PercentEscaper;
import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.RequestBody;
import dev.venire.app.http.ResponseStreamWriter;
import dev.venire.support.input.Unicode;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes messages and then a status to a gRPC call, and holds the call to its deadline. */
public final class GrpcReply<T extends Message> extends ResponseStreamWriter<T> {
    private static final Pattern TIMEOUT = Pattern.compile("(\\d{1,8})([HMSmun])");
    private static final Map<String, TimeUnit> UNITS = Map.of(
            "H",
            TimeUnit.HOURS,
            "M",
            TimeUnit.MINUTES,
            "S",
            TimeUnit.SECONDS,
            "m",
            TimeUnit.MILLISECONDS,
            "u",
            TimeUnit.MICROSECONDS,
            "n",
            TimeUnit.NANOSECONDS);

    /** Punctuation is left as it is, since Node's client would not decode it. */
    private static final Escaper MESSAGE_ESCAPER = new PercentEscaper("!\"#$&'()*+,-./:;<=>?@[\\]^_`{|}~", false);

    private final RoutingContext call;
    private final HttpServerResponse response;

    public GrpcReply(RoutingContext call) {
        super(call);
        this.call = call;
        this.response = call.response();
        Matcher timeout = TIMEOUT.matcher(requireNonNullElse(call.request().getHeader("grpc-timeout"), ""));
        if (timeout.matches()) {
            long millis = requireNonNull(UNITS.get(timeout.group(2))).toMillis(Long.parseLong(timeout.group(1)));
            long timer = call.vertx()
                    .setTimer(Math.max(1, millis), unused -> abort(ApiError.late("the call's deadline has passed")));
            call.addEndHandler(unused -> call.vertx().cancelTimer(timer));
        }
    }

    public static void refuse(RoutingContext call, ApiError error) {
        setStatus(call, error);
        call.response().end();
    }

    private static void setStatus(RoutingContext call, ApiError error) {
        RequestBody.discard(call.request());
        MultiMap trailers = trailersOf(call.response())
                .set("grpc-status", Integer.toString(error.code().value()))
                .set("grpc-message", MESSAGE_ESCAPER.escape(Unicode.wellFormed(error.message())))
                .set(
                        "grpc-status-details-bin",
                        Base64.getEncoder()
                                .withoutPadding()
                                .encodeToString(error.grpcStatus().toByteArray()));
        if (error.retryAfter() != null) {
            trailers.set(
                    "grpc-retry-pushback-ms", Long.toString(error.retryAfter().toMillis()));
        }
    }

    @Override
    protected Future<Void> write(T message) {
        start(response);
        return response.write(GrpcMessage.framed(message));
    }

    @Override
    protected void finish() {
        trailersOf(response).set("grpc-status", "0");
        endOnceSent();
    }

    @Override
    protected void refuse(ApiError error) {
        setStatus(call, error);
        endOnceSent();
    }

    /** A call that ends without a message has its status among its headers. */
    private static MultiMap trailersOf(HttpServerResponse response) {
        start(response);
        return response.headWritten() ? response.trailers() : response.headers();
    }

    private static void start(HttpServerResponse response) {
        if (!response.headWritten()) {
            response.putHeader(HttpHeaders.CONTENT_TYPE, GrpcRoutes.CONTENT_TYPE)
                    .putHeader("grpc-accept-encoding", GrpcMessage.ACCEPTED_ENCODINGS);
        }
    }
}
