package dev.venire.bench;

import dev.venire.grading.prompt.Prompts;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.List;

/**
 * The reference that Venire is measured against: a Vert.x server that makes the same judge calls for a request and does
 * nothing else. It encodes, posts and decodes, with no validation, cache, limits or trace.
 */
public final class BareFanOut {
    private final HttpClient client;
    private final int providerPort;
    private final JsonObject system;
    private final JsonObject format;
    private final String replyFormat;

    /** The sample is one of Venire's own calls, whose instructions and schema are used again here. */
    private BareFanOut(Vertx vertx, int providerPort, JsonObject sample) {
        this.client = vertx.createHttpClient(new HttpClientOptions(), new PoolOptions().setHttp1MaxSize(256));
        this.providerPort = providerPort;
        this.system = sample.getJsonArray("messages").getJsonObject(0);
        this.format = sample.getJsonObject("response_format");
        String prompt = sample.getJsonArray("messages").getJsonObject(1).getString("content");
        this.replyFormat = prompt.substring(prompt.lastIndexOf(Prompts.REPLY_HEADING));
    }

    public static void main(String[] arguments) {
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        BareFanOut bare = new BareFanOut(vertx, Integer.parseInt(arguments[0]), new JsonObject(arguments[1]));
        vertx.createHttpServer()
                .requestHandler(request -> request.body()
                        .compose(body -> bare.grade(body.toJsonObject()))
                        .onComplete(score -> request.response().end("{\"score\":" + score.result() + ",")))
                .listen(0, "127.0.0.1")
                .onSuccess(server -> System.out.println("Listening on http://127.0.0.1:" + server.actualPort()));
    }

    private Future<Double> grade(JsonObject request) {
        JsonObject contract = request.getJsonObject("contract");
        String code = "0".repeat(24) + ">>>";
        String shared = "# Task\n" + contract.getString("task_prompt") + "\n\n# Submission\n" + Prompts.SUBMISSION_OPENS
                + code + "\n" + request.getJsonObject("submission").getString("text") + "\n" + Prompts.SUBMISSION_CLOSES
                + code;
        List<Future<Boolean>> votes = new ArrayList<>();
        for (Object criterion : contract.getJsonArray("criteria")) {
            String prompt = shared
                    + Prompts.CRITERION_HEADING
                    + ((JsonObject) criterion).getString("requirement")
                    + replyFormat;
            for (int judge = 0; judge < Workloads.JUDGES; judge++) {
                votes.add(vote("j" + judge, prompt));
            }
        }
        return Future.all(votes)
                .map(all -> (double) votes.stream().filter(Future::result).count() / votes.size());
    }

    private Future<Boolean> vote(String model, String prompt) {
        JsonArray messages = JsonArray.of(system, JsonObject.of("role", "user", "content", prompt));
        Buffer body = JsonObject.of("model", model, "messages", messages, "max_tokens", 2048, "response_format", format)
                .toBuffer();
        return client.request(HttpMethod.POST, providerPort, "127.0.0.1", "/v1/chat/completions")
                .compose(request -> request.putHeader("content-type", "application/json")
                        .send(body)
                        .compose(HttpClientResponse::body))
                .map(reply -> reply.toJsonObject()
                        .getJsonArray("choices")
                        .getJsonObject(0)
                        .getJsonObject("message")
                        .getString("content"))
                .map(content -> new JsonObject(content).getString("verdict").equals("MET"));
    }
}
