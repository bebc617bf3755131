package dev.venire.app.server;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.venire.testing.FakeProvider;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.trace.v1.Span;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** An OTLP/HTTP endpoint on loopback that keeps what it is sent. */
final class SpanCollector implements AutoCloseable {
    private final List<Buffer> bodies = new CopyOnWriteArrayList<>();
    private final HttpServer server = FakeProvider.VERTX
            .createHttpServer()
            .requestHandler(request -> request.body().onSuccess(body -> {
                bodies.add(body);
                request.response().end();
            }))
            .listen(0, "127.0.0.1")
            .toCompletionStage()
            .toCompletableFuture()
            .join();

    String url() {
        return "http://127.0.0.1:" + server.actualPort();
    }

    List<Span> spans() throws InvalidProtocolBufferException {
        List<Span> spans = new ArrayList<>();
        for (Buffer body : bodies) {
            ExportTraceServiceRequest.parseFrom(body.getBytes()).getResourceSpansList().stream()
                    .flatMap(resource -> resource.getScopeSpansList().stream())
                    .forEach(scope -> spans.addAll(scope.getSpansList()));
        }
        return spans;
    }

    /** Everything that was received, as text, so that a test can search it for secrets. */
    String text() {
        return bodies.toString();
    }

    @Override
    public void close() {
        server.close();
    }
}
