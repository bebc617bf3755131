package dev.venire.app.grpc;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.CallOutcome;
import dev.venire.app.http.RequestBody;
import dev.venire.app.http.RequestStreamReader;
import dev.venire.app.http.ResponseStreamWriter;
import dev.venire.support.auth.Caller;
import dev.venire.support.concurrent.MemoryAccount;
import io.grpc.Context;
import io.grpc.ServerCall;
import io.grpc.stub.StreamObserver;
import io.smallrye.mutiny.Multi;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes a Mutiny result to one gRPC call, with back-pressure and within the call's deadline.
 *
 * <p>Quarkus gRPC has neither, so alone it fails {@code
 * StreamingIT.aGrpcClientThatDoesNotReadIsSlowedDownAndLosesNothing} and {@code
 * CancellationIT.theServerEnforcesADeadlineThatTheClientDoesNot}.
 */
final class GrpcCall<R> extends ResponseStreamWriter<R> {
    static final Context.Key<GrpcCall<?>> KEY = Context.key("venire-call");

    private static final Pattern TIMEOUT = Pattern.compile("(\\d{1,8})([HMSmun])");

    private final RoutingContext http;
    private final ServerCall<?, R> serverCall;
    private final boolean stream;
    private @Nullable StreamObserver<R> response;

    GrpcCall(RoutingContext http, ServerCall<?, R> serverCall) {
        super(http);
        this.http = http;
        this.serverCall = serverCall;
        this.stream = !serverCall.getMethodDescriptor().getType().serverSendsOneMessage();
        EncodedMessage.advertiseEncodings(http);
        Matcher timeout = TIMEOUT.matcher(requireNonNullElse(http.request().getHeader("grpc-timeout"), ""));
        if (timeout.matches()) {
            long millis = unitOf(timeout.group(2)).toMillis(Long.parseLong(timeout.group(1)));
            CallOutcome.of(http).setTimeout(Duration.ofMillis(millis));
            long timer = http.vertx()
                    .setTimer(
                            Math.max(1, millis),
                            unused -> abort(ApiError.deadlineExceeded("the call's deadline has passed")));
            http.addEndHandler(unused -> http.vertx().cancelTimer(timer));
        }
    }

    /**
     * Returns the call that the interceptor started for this service method, and connects it to the method's observer.
     */
    @SuppressWarnings("unchecked") // The observer and the call belong to the same method.
    static <R> GrpcCall<R> current(StreamObserver<R> response) {
        GrpcCall<R> call = (GrpcCall<R>) requireNonNull(KEY.get());
        call.response = response;
        return call;
    }

    /** What a method that reads {@link #requests} returns to grpc-java. Nothing is delivered to it. */
    static <Q> StreamObserver<Q> unusedObserver() {
        return new StreamObserver<>() {
            @Override
            public void onNext(Q request) {}

            @Override
            public void onError(Throwable failure) {}

            @Override
            public void onCompleted() {}
        };
    }

    /**
     * The messages of a client's stream, not yet parsed, so that a bad one can be rejected without ending the stream.
     */
    <Q extends Message> RequestStreamReader<EncodedMessage<Q>> requests(Q prototype, long consumerBytes) {
        String encoding = EncodedMessage.encodingOf(http);
        return new RequestStreamReader<>(
                http, consumerBytes, sender -> new GrpcMessageSplitter<>(encoding, prototype, sender));
    }

    void replyOnce(BiFunction<Caller, MemoryAccount, Uni<R>> handler) {
        replyStream((caller, memory) -> handler.apply(caller, memory).toMulti());
    }

    void replyStream(BiFunction<Caller, MemoryAccount, Multi<R>> handler) {
        reply(Multi.createFrom().deferred(() -> handler.apply(caller(), memory())));
    }

    /**
     * grpc-java does not report when a message has been sent. So if the message had to queue, an empty buffer is
     * written after it, and the future of that write stands for both.
     */
    @Override
    protected Future<Void> write(R message) {
        requireNonNull(response).onNext(message);
        return http.response().writeQueueFull()
                ? counted(http.response().write(Buffer.buffer()), ((Message) message).getSerializedSize())
                : Future.succeededFuture();
    }

    @Override
    protected void finish() {
        afterLastWrite(requireNonNull(response)::onCompleted);
    }

    @Override
    protected void fail(ApiError error) {
        RequestBody.discard(http.request());
        afterLastWrite(() -> serverCall.close(error.code().toStatus(), GrpcErrors.trailersOf(error)));
    }

    @Override
    protected boolean isStream() {
        return stream;
    }

    private static TimeUnit unitOf(String letter) {
        return switch (letter) {
            case "H" -> TimeUnit.HOURS;
            case "M" -> TimeUnit.MINUTES;
            case "S" -> TimeUnit.SECONDS;
            case "m" -> TimeUnit.MILLISECONDS;
            case "u" -> TimeUnit.MICROSECONDS;
            default -> TimeUnit.NANOSECONDS;
        };
    }
}
