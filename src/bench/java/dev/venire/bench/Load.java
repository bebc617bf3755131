package dev.venire.bench;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** REST clients of one server. A wrong score ends the benchmark. */
final class Load {
    private static final int MAX_CONNECTIONS = 2_048;

    private final Vertx vertx;
    private final HttpClient client;
    private final int port;

    Load(Vertx vertx, int port) {
        this.vertx = vertx;
        this.client =
                vertx.createHttpClient(new HttpClientOptions(), new PoolOptions().setHttp1MaxSize(MAX_CONNECTIONS));
        this.port = port;
    }

    static <T> T await(Future<T> result) {
        return result.toCompletionStage().toCompletableFuture().join();
    }

    /** The body of the answer. A call that is refused for overload is sent again, as it is told to be. */
    Future<Buffer> send(HttpMethod method, String path, Buffer body) {
        return client.request(method, port, "127.0.0.1", path)
                .compose(request -> request.send(body)
                        .compose(response -> response.body().map(answer -> Map.entry(response.statusCode(), answer))))
                .compose(answer -> switch (answer.getKey()) {
                    case 200 -> Future.succeededFuture(answer.getValue());
                    case 429 -> vertx.timer(1_000).compose(waited -> send(method, path, body));
                    default -> Future.failedFuture(path + ": " + answer.getValue());
                });
    }

    Future<Void> grade(long number) {
        return grade(number, Workloads.request(number));
    }

    Future<Void> grade(long number, JsonObject request) {
        return send(HttpMethod.POST, "/v1/grade", request.toBuffer())
                .compose(grade -> grade.toString().contains("\"score\":" + Workloads.score(number) + ",")
                        ? Future.succeededFuture()
                        : Future.failedFuture("request " + number + " got a wrong grade: " + grade));
    }

    Future<Stream<JsonObject>> group(JsonObject request) {
        return send(HttpMethod.POST, "/v1/grade/group", request.toBuffer())
                .map(group ->
                        group.toJsonObject().getJsonArray("grades").stream().map(JsonObject.class::cast));
    }

    Future<Stream<JsonObject>> stream(String lines) {
        return send(HttpMethod.POST, "/v1/grade/stream", Buffer.buffer(lines)).map(Load::lines);
    }

    Future<Stream<JsonObject>> batch(String lines) {
        return send(HttpMethod.POST, "/v1/batches", Buffer.buffer(lines))
                .compose(batch -> send(
                        HttpMethod.GET,
                        "/v1/batches/" + batch.toJsonObject().getString("id") + "/results",
                        Buffer.buffer()))
                .map(Load::lines);
    }

    /** Each client starts its next piece of work when its last has ended. It gives the number of pieces. */
    static Future<Long> closedLoop(int clients, Duration time, Supplier<Future<?>> work) {
        long end = System.nanoTime() + time.toNanos();
        AtomicLong count = new AtomicLong();
        return Future.all(Stream.generate(() -> Future.<Void>future(done -> loop(end, work, count, done)))
                        .limit(clients)
                        .toList())
                .map(all -> count.get());
    }

    /** Fresh grades at an even rate, whatever the server does. Each one's milliseconds count from when it was due. */
    List<Double> openLoop(double perSecond, Duration time) {
        List<Future<Double>> latencies = new ArrayList<>();
        long start = System.nanoTime();
        for (int i = 0; i < perSecond * time.toSeconds(); i++) {
            long due = start + (long) (i * 1e9 / perSecond);
            while (System.nanoTime() < due) {
                LockSupport.parkNanos(due - System.nanoTime());
            }
            latencies.add(grade(Workloads.fresh(1)).map(done -> (System.nanoTime() - due) / 1e6));
        }
        return await(Future.all(latencies)).list();
    }

    private static Stream<JsonObject> lines(Buffer body) {
        return body.toString().lines().map(JsonObject::new);
    }

    private static void loop(long end, Supplier<Future<?>> work, AtomicLong count, Promise<Void> done) {
        if (System.nanoTime() > end) {
            done.complete();
        } else {
            work.get().onFailure(done::fail).onSuccess(result -> {
                count.incrementAndGet();
                loop(end, work, count, done);
            });
        }
    }
}
