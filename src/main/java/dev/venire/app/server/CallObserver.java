package dev.venire.app.server;

import dev.venire.app.grpc.GrpcErrors;
import dev.venire.app.http.CallOutcome;
import io.grpc.Status;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.spi.metrics.HttpServerMetrics;
import io.vertx.core.spi.observability.HttpRequest;
import io.vertx.core.spi.observability.HttpResponse;
import org.jspecify.annotations.Nullable;

/**
 * Gives every request a {@link CallOutcome}, and sees every one end. A filter would miss those that are refused before
 * the router, such as one whose URL is malformed or too long.
 *
 * <p>Venire's own errors are reported to the outcome as they happen, since a response may not show their code. What is
 * left for this class is the errors of Vert.x and Quarkus, and clients that leave.
 */
final class CallObserver<R, S> implements HttpServerMetrics<CallObserver<R, S>.Call, Void, S> {
    private final HttpServerMetrics<R, ?, S> spans;
    private final ErrorMetrics errors;

    final class Call extends CallOutcome {
        private final HttpServerRequest request;
        private final R span;
        private boolean answered;

        private Call(HttpServerRequest request, R span) {
            this.request = request;
            this.span = span;
        }

        @Override
        protected void report(Status.Code code) {
            errors.count(request, code);
        }
    }

    CallObserver(HttpServerMetrics<R, ?, S> spans, ErrorMetrics errors) {
        this.spans = spans;
        this.errors = errors;
    }

    @Override
    public Call requestBegin(S socket, HttpRequest request) {
        return new Call((HttpServerRequest) request, spans.requestBegin(socket, request));
    }

    @Override
    public void requestRouted(Call call, String route) {
        spans.requestRouted(call.span, route);
    }

    @Override
    public void responseEnd(Call call, HttpResponse response, long bytesWritten) {
        call.answered = true;
        Status.Code code = codeOf((HttpServerResponse) response);
        if (code != Status.Code.OK) {
            call.fail(code);
        }
    }

    /** The call is null for a pipelined request whose turn never came. */
    @Override
    public void requestReset(@Nullable Call call) {
        if (call != null && !call.answered) {
            call.clientLeft();
        }
    }

    private static Status.Code codeOf(HttpServerResponse response) {
        int status = response.getStatusCode();
        return switch (status) {
            case 200 -> GrpcErrors.codeOf(response);
            case 401 -> Status.Code.UNAUTHENTICATED;
            case 404 -> Status.Code.NOT_FOUND;
            case 405, 415, 501 -> Status.Code.UNIMPLEMENTED;
            case 413, 429 -> Status.Code.RESOURCE_EXHAUSTED;
            case 503 -> Status.Code.UNAVAILABLE;
            default ->
                status < 400 ? Status.Code.OK : status < 500 ? Status.Code.INVALID_ARGUMENT : Status.Code.INTERNAL;
        };
    }
}
