package dev.venire.offline.simulator;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Throwables;
import dev.venire.config.provider.SimulationSettings;
import dev.venire.llm.call.TokenEstimates;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import io.vertx.ext.web.handler.BodyHandler;
import java.time.Instant;
import java.util.Random;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/**
 * An OpenAI-compatible server that answers with a {@link SimulatedJudge}, and simulates latency, failures and
 * throttling.
 */
public final class Simulator implements AutoCloseable {
    /** Leaves room for the largest message after its attachments are Base64-encoded and its text is escaped. */
    private static final int MAX_REQUEST_BYTES = 4 * Limits.MAX_MESSAGE_BYTES;

    private final Vertx vertx;
    private final SimulationSettings settings;
    private final SimulatedJudge judge;
    private final Random random;
    private final HttpServer server;
    private int inFlight;

    private Simulator(Vertx vertx, SimulationSettings settings) {
        this.vertx = vertx;
        this.settings = settings;
        this.judge = new SimulatedJudge(settings.seed(), settings.errorRate(), settings.blindSpot());
        this.random = new Random(settings.seed());
        Router router = Router.router(vertx);
        router.post("/v1/chat/completions")
                .handler(BodyHandler.create(false).setBodyLimit(MAX_REQUEST_BYTES))
                .handler(this::complete);
        this.server = vertx.createHttpServer(new HttpServerOptions().setAcceptBacklog(4096))
                .requestHandler(router);
    }

    /** Starts the server and blocks until it is listening. Port 0 picks a free port. */
    public static Simulator start(Vertx vertx, SimulationSettings settings, String host, int port) {
        Simulator simulator = new Simulator(vertx, settings);
        try {
            simulator
                    .server
                    .listen(port, host)
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
        } catch (CompletionException e) {
            throw new InvalidInputException(
                    host + ":" + port,
                    "cannot listen there: " + Throwables.getRootCause(e).getMessage());
        }
        return simulator;
    }

    public int port() {
        return server.actualPort();
    }

    @Override
    public void close() {
        server.close();
    }

    private void complete(RoutingContext context) {
        double draw = random.nextDouble();
        if (inFlight >= settings.capacity() || draw < settings.throttleRate()) {
            fail(context.response().putHeader("retry-after", "1"), 429, "simulated throttling");
        } else if (draw < settings.throttleRate() + settings.failureRate()) {
            fail(context.response(), 500, "a simulated failure");
        } else {
            try {
                sendAfterDelay(
                        context.response(),
                        completion(requireNonNullElse(context.body().asJsonObject(), new JsonObject())));
            } catch (DecodeException | ClassCastException e) {
                fail(context.response(), 400, "the body is not a chat completion request");
            }
        }
    }

    /** Sends the completion after a delay that is uniform between 0.5 and 1.5 times the mean latency. */
    private void sendAfterDelay(HttpServerResponse response, JsonObject completion) {
        long delayMillis = Math.round((double) settings.latency().toMillis() * (0.5 + random.nextDouble()));
        if (delayMillis == 0) {
            send(response, completion);
            return;
        }
        inFlight++;
        vertx.setTimer(delayMillis, timer -> {
            inFlight--;
            send(response, completion);
        });
    }

    private JsonObject completion(JsonObject request) {
        String model = request.getString("model", "simulated");
        String prompt = textOf(request.getValue("messages"));
        String reply = judge.reply(model, prompt);
        int input = TokenEstimates.estimate(prompt.length());
        int output = TokenEstimates.estimate(reply.length());
        JsonObject choice = JsonObject.of(
                "index", 0, "finish_reason", "stop", "message", JsonObject.of("role", "assistant", "content", reply));
        return JsonObject.of("id", "simulated", "object", "chat.completion", "model", model)
                .put("created", Instant.now().getEpochSecond())
                .put("system_fingerprint", SimulationSettings.SYSTEM_FINGERPRINT)
                .put("choices", JsonArray.of(choice))
                .put(
                        "usage",
                        JsonObject.of(
                                "prompt_tokens", input, "completion_tokens", output, "total_tokens", input + output));
    }

    /** Concatenates all the text in a list of messages, in one message, or in its parts. */
    private static String textOf(@Nullable Object content) {
        if (content instanceof JsonArray items) {
            return items.stream().map(Simulator::textOf).collect(joining());
        } else if (content instanceof JsonObject item) {
            return textOf(item.getValue(item.containsKey("content") ? "content" : "text"));
        }
        return content instanceof String text ? text : "";
    }

    private static void fail(HttpServerResponse response, int status, String message) {
        send(response.setStatusCode(status), JsonObject.of("error", JsonObject.of("message", message, "code", status)));
    }

    private static void send(HttpServerResponse response, JsonObject body) {
        response.putHeader(HttpHeaders.CONTENT_TYPE, "application/json").end(body.toBuffer());
    }
}
