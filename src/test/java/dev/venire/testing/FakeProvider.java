package dev.venire.testing;

import dev.venire.grading.prompt.Prompts;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An LLM provider on loopback, whose answers a test scripts. */
public final class FakeProvider implements AutoCloseable {
    public static final Vertx VERTX = Vertx.vertx();

    private static final Pattern ITEM = Pattern.compile("item (\\d+)");

    /** One request that the provider received. */
    public record Call(String uri, MultiMap headers, String rawBody, JsonObject body) {
        public String model() {
            return body.getString("model");
        }

        /** The user's message, when it is plain text. */
        public String prompt() {
            return body.getJsonArray("messages").getJsonObject(1).getString("content");
        }

        /** The number in a submission such as {@code item 7}. */
        public int item() {
            return Integer.parseInt(
                    ITEM.matcher(prompt()).results().findFirst().orElseThrow().group(1));
        }

        public String criterion() {
            String prompt = prompt();
            return prompt.substring(
                    prompt.lastIndexOf(Prompts.CRITERION_HEADING) + Prompts.CRITERION_HEADING.length(),
                    prompt.lastIndexOf(Prompts.REPLY_HEADING));
        }
    }

    /** How the provider responds to one call. */
    @FunctionalInterface
    public interface Answer {
        void send(HttpServerRequest request);

        default Answer after(long millis) {
            return request -> VERTX.setTimer(millis, timer -> send(request));
        }

        /** Holds this answer back until the future completes. */
        default Answer heldUntil(CompletableFuture<?> released) {
            return request -> {
                Context context = Vertx.currentContext();
                Future.fromCompletionStage(released, context).onComplete(done -> send(request));
            };
        }

        default Answer header(String name, String value) {
            return request -> {
                request.response().putHeader(name, value);
                send(request);
            };
        }
    }

    public final AtomicInteger calls = new AtomicInteger();

    /** The number of calls that have been neither answered nor abandoned. */
    public final AtomicInteger openCalls = new AtomicInteger();

    /** The highest number of calls that were open at once. */
    public final AtomicInteger peakOpenCalls = new AtomicInteger();

    private final List<Call> firstCalls = new CopyOnWriteArrayList<>();
    private final String host;
    private final HttpServer server;
    private volatile Function<Call, Answer> script = call -> verdict("MET");

    public FakeProvider() {
        this("127.0.0.1", 0);
    }

    /** Listens at this loopback address, and at this port unless it is 0. */
    public FakeProvider(String host, int port) {
        this.host = host;
        server = VERTX.createHttpServer(new HttpServerOptions().setAcceptBacklog(4096))
                .requestHandler(request -> request.body().onSuccess(body -> serve(request, body)))
                .exceptionHandler(reset -> {})
                .listen(port, host)
                .toCompletionStage()
                .toCompletableFuture()
                .join();
    }

    public static Answer verdict(String verdict) {
        return text(JsonObject.of("reason", "Because.", "verdict", verdict).encode());
    }

    /** Picks the option with this label, at whatever position the prompt lists it, or else the verdict of that name. */
    public static Answer choose(Call call, String label) {
        Matcher shown =
                Pattern.compile("(?m)^(\\d+)\\. " + Pattern.quote(label) + "$").matcher(call.criterion());
        return shown.find()
                ? text("{\"reason\":\"Because.\",\"option\":" + shown.group(1) + "}")
                : verdict(label.startsWith("Cannot") ? "CANNOT_ASSESS" : label);
    }

    public static Answer text(String content) {
        return completion(content, "stop");
    }

    public static Answer completion(String content, String finishReason) {
        JsonObject choice = JsonObject.of(
                "finish_reason", finishReason, "message", JsonObject.of("role", "assistant", "content", content));
        JsonObject usage = JsonObject.of("prompt_tokens", 100, "completion_tokens", 10);
        return httpResponse(
                200,
                JsonObject.of("choices", JsonArray.of(choice), "usage", usage).encode());
    }

    public static Answer error(int status, String message) {
        return httpResponse(
                status,
                JsonObject.of("error", JsonObject.of("message", message)).encode());
    }

    public static Answer httpResponse(int status, String body) {
        return request -> request.response().setStatusCode(status).end(body);
    }

    /** Never answers. */
    public static Answer stall() {
        return request -> {};
    }

    /** Closes the connection without an answer. */
    public static Answer reset() {
        return request -> request.connection().close();
    }

    /** Sets the script, and forgets the calls so far. */
    public FakeProvider answers(Function<Call, Answer> newScript) {
        script = newScript;
        calls.set(0);
        peakOpenCalls.set(0);
        firstCalls.clear();
        return this;
    }

    /** Gives these answers in order, and then repeats the last. */
    public FakeProvider answersInOrder(Answer... answers) {
        return answers(call -> answers[Math.min(calls.get(), answers.length) - 1]);
    }

    /** The first 200 calls. */
    public List<Call> received() {
        return firstCalls;
    }

    public int port() {
        return server.actualPort();
    }

    public String url() {
        return "http://" + host + ":" + port() + "/v1";
    }

    @Override
    public void close() {
        server.close().toCompletionStage().toCompletableFuture().join();
    }

    private void serve(HttpServerRequest request, Buffer body) {
        Call call = new Call(request.uri(), request.headers(), body.toString(), body.toJsonObject());
        if (calls.incrementAndGet() <= 200) {
            firstCalls.add(call);
        }
        peakOpenCalls.accumulateAndGet(openCalls.incrementAndGet(), Math::max);
        AtomicBoolean ended = new AtomicBoolean();
        Handler<Void> end = unused -> openCalls.addAndGet(ended.getAndSet(true) ? 0 : -1);
        request.response().headersEndHandler(end).closeHandler(end);
        script.apply(call).send(request);
    }
}
