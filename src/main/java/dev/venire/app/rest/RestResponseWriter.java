package dev.venire.app.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.CallOutcome;
import dev.venire.app.http.RequestBody;
import dev.venire.app.http.ResponseStreamWriter;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.GradeEvent;
import io.netty.buffer.Unpooled;
import io.smallrye.mutiny.Uni;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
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
        CallOutcome.of(call).fail(error.code());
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
        Buffer body =
                switch (format) {
                    case JSON -> json("", message, "");
                    case HTML -> Buffer.buffer(message.toString());
                    case NDJSON -> json("", message, "\n");
                    case SERVER_SENT_EVENTS ->
                        event(message instanceof GradeEvent event && event.hasGrade() ? "grade" : "criterion", message);
                };
        return counted(format == BodyFormat.JSON ? response.end(body) : response.write(body), body.length());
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

    @Override
    protected boolean isStream() {
        return format != BodyFormat.JSON;
    }

    private void writeHeaders() {
        if (!response.headWritten()) {
            response.putHeader(HttpHeaders.CONTENT_TYPE, format.contentType()).setChunked(format != BodyFormat.JSON);
        }
    }

    private static Buffer event(String name, Object data) {
        return json("event: " + name + "\ndata: ", data, "\n\n");
    }

    // Buffer.buffer(ByteBuf) is deprecated, but it is the only public factory that does not copy.
    @SuppressWarnings("deprecation")
    private static Buffer json(String before, Object item, String after) {
        List<byte[]> pieces = new ArrayList<>();
        pieces.add(before.getBytes(UTF_8));
        if (item instanceof Message message) {
            ProtoJson.writePieces(message, pieces::add);
        } else {
            ProtoJson.writePieces((JsonNode) item, pieces::add);
        }
        pieces.add(after.getBytes(UTF_8));
        return Buffer.buffer(Unpooled.wrappedBuffer(pieces.toArray(byte[][]::new)));
    }
}
