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

/**
 * Writes a REST response. The status goes out with the first item, so a failure before that still gets its own HTTP
 * status.
 */
public final class RestResponseWriter<T> extends ResponseStreamWriter<T> {
    private final RoutingContext call;
    private final HttpServerResponse response;
    private final BodyFormat format;

    RestResponseWriter(RoutingContext call, BodyFormat format) {
        super(call);
        this.call = call;
        this.response = call.response();
        this.format = format;
    }

    /** Sends one protobuf message or Jackson tree as the whole response. */
    public static <T> void sendJson(RoutingContext call, Uni<T> body) {
        new RestResponseWriter<T>(call, BodyFormat.JSON).reply(body.toMulti());
    }

    /**
     * Detects a client that leaves while it is back-pressured. The closing of a socket goes unseen while it is not
     * being read, so this writes a space every second, which fails once the client has gone. JSON parsers skip the
     * spaces.
     */
    void probeWhile(BooleanSupplier backPressured) {
        long probe = call.vertx().setPeriodic(1_000, timer -> {
            if (backPressured.getAsBoolean() && hasRoom()) {
                writeHeaders();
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
                .end(Buffer.buffer(ProtoJson.write(error.toMessage())));
    }

    @Override
    protected Future<Void> write(T message) {
        writeHeaders();
        return switch (format) {
            case JSON -> response.end(json(message));
            case HTML -> response.write(message.toString());
            case NDJSON -> response.write(json(message).appendString("\n"));
            case SERVER_SENT_EVENTS ->
                response.write(event(
                        message instanceof GradeEvent event && event.hasGrade() ? "grade" : "criterion", message));
        };
    }

    @Override
    protected void finish() {
        if (!response.ended()) {
            writeHeaders();
            response.end();
        }
    }

    @Override
    protected void fail(ApiError error) {
        if (!response.headWritten()) {
            refuse(call, error);
            return;
        }
        RequestBody.discard(call.request());
        if (format == BodyFormat.NDJSON) {
            response.end(Buffer.buffer("{\"error\":")
                    .appendBytes(ProtoJson.write(error.toMessage()))
                    .appendString("}\n"));
        } else if (format == BodyFormat.HTML) {
            response.reset();
        } else if (!response.ended()) {
            response.end(event("error", error.toMessage()));
        }
    }

    private void writeHeaders() {
        if (!response.headWritten()) {
            response.putHeader(HttpHeaders.CONTENT_TYPE, format.contentType()).setChunked(format != BodyFormat.JSON);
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
