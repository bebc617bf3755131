package dev.venire.bench;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * A fake provider that costs little CPU. It answers at once with the verdict that the submission asks for, unless a
 * benchmark sets another {@link #behaviour}.
 */
final class BenchProvider {
    private static final int KEPT_CHARACTERS = 8_192;
    private static final String MET = completion("reason", "verdict", "MET");
    private static final String UNMET = completion("reason", "verdict", "UNMET");
    private static final String AUTORUBRIC_MET = completion("explanation", "criterion_status", "MET");
    private static final String AUTORUBRIC_UNMET = completion("explanation", "criterion_status", "UNMET");

    /** One call that was received. {@code met} is its correct verdict. */
    record Call(HttpServerRequest request, String body, boolean met, boolean fromAutorubric) {
        void answer(boolean verdict) {
            if (!request.response().closed()) {
                request.response()
                        .putHeader("content-type", "application/json")
                        .end(fromAutorubric ? (verdict ? AUTORUBRIC_MET : AUTORUBRIC_UNMET) : (verdict ? MET : UNMET));
            }
        }
    }

    final AtomicLong calls = new AtomicLong();
    final AtomicLong bytes = new AtomicLong();
    final int port;
    volatile Consumer<Call> behaviour = call -> call.answer(call.met());

    BenchProvider(Vertx vertx) {
        port = vertx.createHttpServer(new HttpServerOptions().setAcceptBacklog(4096))
                .requestHandler(this::read)
                .exceptionHandler(reset -> {})
                .listen(0, "127.0.0.1")
                .toCompletionStage()
                .toCompletableFuture()
                .join()
                .actualPort();
    }

    /** Keeps only the end of a large body: collecting megabytes would cost more than it costs Venire to send them. */
    private void read(HttpServerRequest request) {
        StringBuilder end = new StringBuilder();
        request.handler(chunk -> end.delete(0, Math.max(0, end.length() - KEPT_CHARACTERS))
                        .append(chunk.toString(StandardCharsets.ISO_8859_1)))
                .endHandler(ended -> serve(request, end.toString()));
    }

    private void serve(HttpServerRequest request, String body) {
        int point = body.charAt(body.lastIndexOf(Workloads.CRITERION) + Workloads.CRITERION.length()) - '0';
        char bit = body.charAt(body.lastIndexOf(Workloads.MASK) + Workloads.MASK.length() + point);
        calls.incrementAndGet();
        bytes.addAndGet(request.bytesRead());
        behaviour.accept(new Call(request, body, bit == '1', request.path().startsWith("/autorubric")));
    }

    private static String completion(String reasonKey, String verdictKey, String verdict) {
        String vote = JsonObject.of(
                        reasonKey, "The second paragraph deals with this point directly.", verdictKey, verdict)
                .encode();
        JsonObject choice = JsonObject.of(
                "index", 0, "finish_reason", "stop", "message", JsonObject.of("role", "assistant", "content", vote));
        return JsonObject.of(
                        "id",
                        "chatcmpl-1",
                        "object",
                        "chat.completion",
                        "model",
                        "instant",
                        "choices",
                        JsonArray.of(choice))
                .put("usage", JsonObject.of("prompt_tokens", 750, "completion_tokens", 20, "total_tokens", 770))
                .encode();
    }
}
