package dev.venire.bench;

import dev.venire.testing.StreamClient;
import dev.venire.v1.Grade;
import dev.venire.v1.MutinyGradingServiceGrpc;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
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
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sends the load to one server, over REST or gRPC. A wrong score fails the benchmark. */
final class LoadClient implements AutoCloseable {
    /** The number of concurrent grades that keeps a server on one core busy. */
    static final int SATURATING_CLIENTS = 16;

    private static final int MAX_CONNECTIONS = 2_048;

    private final Vertx vertx;
    private final HttpClient client;
    private final int port;
    private ManagedChannel channel;

    LoadClient(Vertx vertx, int port) {
        this.vertx = vertx;
        this.client =
                vertx.createHttpClient(new HttpClientOptions(), new PoolOptions().setHttp1MaxSize(MAX_CONNECTIONS));
        this.port = port;
    }

    static <T> T await(Future<T> result) {
        return result.toCompletionStage().toCompletableFuture().join();
    }

    /** Returns the body of the response. A call that gets a 429 is sent again after a second, as the server asks. */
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

    /** Grades one request with the unary {@code Grade} RPC. */
    Future<Void> gradeOverGrpc(long number) {
        return Future.fromCompletionStage(MutinyGradingServiceGrpc.newMutinyStub(channel())
                        .grade(Workloads.message(number))
                        .subscribeAsCompletionStage())
                .compose(grade -> checkScores(number, 1, List.of(grade)));
    }

    /** Grades consecutive requests in one {@code GradeStream} RPC. */
    Future<Void> streamOverGrpc(long first, int count) {
        StreamClient stream = new StreamClient(channel(), count, i -> Workloads.message(first + i)).read();
        return Future.fromCompletionStage(stream.grades).compose(grades -> checkScores(first, count, grades));
    }

    Future<Stream<JsonObject>> group(JsonObject request) {
        return send(HttpMethod.POST, "/v1/grade/group", request.toBuffer())
                .map(group ->
                        group.toJsonObject().getJsonArray("grades").stream().map(JsonObject.class::cast));
    }

    Future<Stream<JsonObject>> stream(String lines) {
        return send(HttpMethod.POST, "/v1/grade/stream", Buffer.buffer(lines)).map(LoadClient::lines);
    }

    Future<Stream<JsonObject>> batch(String lines) {
        return send(HttpMethod.POST, "/v1/batches", Buffer.buffer(lines))
                .compose(batch -> send(
                        HttpMethod.GET,
                        "/v1/batches/" + batch.toJsonObject().getString("id") + "/results",
                        Buffer.buffer()))
                .map(LoadClient::lines);
    }

    /** Runs clients that each start a new task when their last one ends, and returns the number of tasks done. */
    static Future<Long> closedLoop(int clients, Duration time, Supplier<Future<?>> work) {
        long end = System.nanoTime() + time.toNanos();
        AtomicLong count = new AtomicLong();
        return Future.all(Stream.generate(() -> Future.<Void>future(done -> loop(end, work, count, done)))
                        .limit(clients)
                        .toList())
                .map(all -> count.get());
    }

    /**
     * Sends new requests at a fixed rate, however slowly the server answers. Returns their latencies in milliseconds,
     * each measured from the moment when the request was due to be sent.
     */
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

    @Override
    public synchronized void close() {
        if (channel != null) {
            channel.shutdownNow();
        }
    }

    /** The channel is made on first use, so that the start-up benchmark does not time the loading of gRPC's classes. */
    private synchronized ManagedChannel channel() {
        if (channel == null) {
            channel = ManagedChannelBuilder.forAddress("127.0.0.1", port)
                    .usePlaintext()
                    .build();
        }
        return channel;
    }

    private static Future<Void> checkScores(long first, int count, List<Grade> grades) {
        boolean right = grades.size() == count
                && IntStream.range(0, count)
                        .allMatch(i ->
                                grades.get(i).hasScore() && grades.get(i).getScore() == Workloads.score(first + i));
        return right
                ? Future.succeededFuture()
                : Future.failedFuture("the requests from " + first + " on got wrong grades: " + grades);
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
