package dev.venire.app.rest;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.RequestBody;
import dev.venire.app.http.ResponseStreamWriter;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.GradeEvent;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.function.BooleanSupplier;

/** Writes messages to an HTTP response. The status is sent with the first of them, so an early failure gets its own. */
public final class RestResponseWriter<T> extends ResponseStreamWriter<T> {
    private final RoutingContext call;
    private final HttpServerResponse response;
    private final BodyFormat framing;

    RestResponseWriter(RoutingContext call, BodyFormat framing) {
        super(call);
        this.call = call;
        this.response = call.response();
        this.framing = framing;
    }

    /** For JSON that is not ours. */
    public static void sendTree(RoutingContext call, Uni<JsonNode> tree) {
        new RestResponseWriter<JsonNode>(call, BodyFormat.JSON).reply(tree.toMulti());
    }

    static <T extends Message> void send(RoutingContext call, Uni<T> message) {
        new RestResponseWriter<T>(call, BodyFormat.JSON).reply(message.toMulti());
    }

    /**
     * A socket that is not being read cannot be seen to close. So while the client is held back, a space is written
     * every second, which fails once it has gone. JSON parsers pass over it.
     */
    void probeWhile(BooleanSupplier heldBack) {
        long probe = call.vertx().setPeriodic(1_000, timer -> {
            if (heldBack.getAsBoolean() && hasRoom()) {
                start();
                response.write(" ");
            }
        });
        call.addEndHandler(unused -> call.vertx().cancelTimer(probe));
    }

    public static void refuse(RoutingContext call, ApiError error) {
        HttpServerResponse response = call.response();
        RequestBody.discard(call.request());
        if (error.retryAfter() != null) {
            response.putHeader("retry-after", Long.toString(error.retryAfter().toSeconds()));
        }
        response.setStatusCode(error.httpStatus())
                .putHeader(HttpHeaders.CONTENT_TYPE, BodyFormat.JSON.contentType())
                .end(Buffer.buffer(ProtoJson.write(error.body())));
    }

    @Override
    protected Future<Void> write(T message) {
        start();
        return switch (framing) {
            case JSON -> response.end(json(message));
            case HTML -> response.write(message.toString());
            case LINES -> response.write(json(message).appendString("\n"));
            case SERVER_SENT_EVENTS ->
                response.write(event(
                        message instanceof GradeEvent event && event.hasGrade() ? "grade" : "criterion", message));
        };
    }

    @Override
    protected void finish() {
        if (!response.ended()) {
            start();
            response.end();
        }
    }

    @Override
    protected void refuse(ApiError error) {
        if (!response.headWritten()) {
            refuse(call, error);
            return;
        }
        RequestBody.discard(call.request());
        if (framing == BodyFormat.LINES) {
            response.end(Buffer.buffer("{\"error\":")
                    .appendBytes(ProtoJson.write(error.body()))
                    .appendString("}\n"));
        } else if (framing == BodyFormat.HTML) {
            response.reset();
        } else if (!response.ended()) {
            response.end(event("error", error.body()));
        }
    }

    private void start() {
        if (!response.headWritten()) {
            response.putHeader(HttpHeaders.CONTENT_TYPE, framing.contentType()).setChunked(framing != BodyFormat.JSON);
        }
    }

    private static Buffer json(Object item) {
        return Buffer.buffer(
                item instanceof Message message ? ProtoJson.write(message) : ProtoJson.write((JsonNode) item));
    }

    private static Buffer event(String name, Object data) {
        return Buffer.buffer("event: " + name + "\ndata: ")
                .appendBuffer(json(data))
                .appendString("\n\n");
    }
}
