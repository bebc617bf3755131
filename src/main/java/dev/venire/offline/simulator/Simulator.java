package dev.venire.offline.simulator;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Throwables;
import dev.venire.config.provider.SimulationSettings;
import dev.venire.llm.call.TokenEstimates;
import dev.venire.llm.client.Provider;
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

/** An OpenAI-compatible server whose judges are simulated, with their latency, failures and throttling. */
public final class Simulator implements AutoCloseable {
    /** Room for the largest message, once its attachments are in base64 and its text is escaped. */
    private static final int MAX_REQUEST = 4 * Limits.MAX_MESSAGE_BYTES;

    private final Vertx vertx;
    private final SimulationSettings simulation;
    private final SimulatedJudge judge;
    private final Random chance;
    private final HttpServer server;
    private int serving;

    private Simulator(Vertx vertx, SimulationSettings simulation) {
        this.vertx = vertx;
        this.simulation = simulation;
        this.judge = new SimulatedJudge(simulation.seed(), simulation.errorRate(), simulation.blindSpot());
        this.chance = new Random(simulation.seed());
        Router router = Router.router(vertx);
        router.post("/v1/chat/completions")
                .handler(BodyHandler.create(false).setBodyLimit(MAX_REQUEST))
                .handler(this::complete);
        this.server = vertx.createHttpServer(new HttpServerOptions().setAcceptBacklog(4096))
                .requestHandler(router);
    }

    /** Blocks until it listens. Port 0 takes a free one. */
    public static Simulator start(Vertx vertx, SimulationSettings simulation, String host, int port) {
        Simulator simulator = new Simulator(vertx, simulation);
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

    private void complete(RoutingContext call) {
        double draw = chance.nextDouble();
        if (serving >= simulation.capacity() || draw < simulation.throttleRate()) {
            fail(call.response().putHeader("retry-after", "1"), 429, "simulated throttling");
        } else if (draw < simulation.throttleRate() + simulation.failureRate()) {
            fail(call.response(), 500, "a simulated failure");
        } else {
            try {
                answer(
                        call.response(),
                        completion(requireNonNullElse(call.body().asJsonObject(), new JsonObject())));
            } catch (DecodeException | ClassCastException e) {
                fail(call.response(), 400, "the body is not a chat completion request");
            }
        }
    }

    /** The wait is spread evenly from half to one and a half times the mean. */
    private void answer(HttpServerResponse response, JsonObject completion) {
        long wait = Math.round((double) simulation.latency().toMillis() * (0.5 + chance.nextDouble()));
        if (wait == 0) {
            send(response, completion);
            return;
        }
        serving++;
        vertx.setTimer(wait, timer -> {
            serving--;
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
                .put("system_fingerprint", Provider.SIMULATOR_FINGERPRINT)
                .put("choices", JsonArray.of(choice))
                .put(
                        "usage",
                        JsonObject.of(
                                "prompt_tokens", input, "completion_tokens", output, "total_tokens", input + output));
    }

    /** All the text in a list of messages, a message, or its parts. */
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
