package dev.venire.app.server;

import static dev.venire.testing.StatelessServerTestBase.requestWithPadding;
import static io.grpc.Status.Code.ALREADY_EXISTS;
import static io.grpc.Status.Code.CANCELLED;
import static io.grpc.Status.Code.DEADLINE_EXCEEDED;
import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.NOT_FOUND;
import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static io.grpc.Status.Code.UNAUTHENTICATED;
import static io.grpc.Status.Code.UNIMPLEMENTED;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.RawGrpc;
import dev.venire.testing.RawPost;
import dev.venire.testing.SharedServerTestBase;
import dev.venire.v1.GetGradeRequest;
import dev.venire.v1.GradeRequest;
import grpc.health.v1.HealthOuterClass.HealthCheckRequest;
import io.grpc.Status;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.function.Executable;

/** However a call fails, it adds one to one series of {@code venire_errors_total}. */
class ErrorMetricsIT extends SharedServerTestBase {
    private static final Pattern SERIES =
            Pattern.compile("(?m)^venire_errors_total\\{code=\"(\\w+)\",protocol=\"(\\w+)\",?} (\\S+)");
    private static final String HEADERS = "Host: x\r\nAuthorization: Bearer " + KEY + "\r\n";
    private static final Buffer EMPTY = RawGrpc.framed(GradeRequest.getDefaultInstance());
    private static final Buffer VALID = RawGrpc.framed(requestWithPadding(0));

    /** A request whose judge never answers. */
    private record Stalled(GradeRequest request, CountDownLatch asked) {
        static Stalled next() {
            String text = UUID.randomUUID().toString();
            CountDownLatch asked = new CountDownLatch(1);
            provider.answers(call -> {
                if (call.prompt().contains(text)) {
                    asked.countDown();
                }
                return FakeProvider.stall();
            });
            return new Stalled(Fixtures.request("one", text), asked);
        }

        void awaitJudge() throws InterruptedException {
            assertThat(asked.await(1, TimeUnit.MINUTES)).isTrue();
        }
    }

    /** It runs on from case to case, so a call that is counted a second time, and late, fails the next case. */
    private Map<String, Double> expected;

    @TestFactory
    Stream<DynamicTest> overRest() throws Exception {
        expected = counts();
        return Stream.of(
                rest("no key", UNAUTHENTICATED, () -> http("GET /v1/grades", "Host: x\r\n")),
                rest("an unknown route", NOT_FOUND, () -> server.get("/v1/none")),
                rest("a wrong method", UNIMPLEMENTED, () -> server.get("/v1/grade")),
                rest("a malformed URL", INVALID_ARGUMENT, () -> http("GET /v1/grades/%zz", HEADERS)),
                rest("a long URL", INVALID_ARGUMENT, () -> http("GET /" + "x".repeat(17_000), HEADERS)),
                rest("long headers", INVALID_ARGUMENT, () -> http("GET /", "X: " + "x".repeat(21_000) + "\r\n")),
                rest("no host", INVALID_ARGUMENT, () -> http("GET /v1/grades", "")),
                rest("zstd", UNIMPLEMENTED, () -> http("POST /v1/grade", HEADERS + "Content-Encoding: zstd\r\n")),
                rest(
                        "17 MB",
                        RESOURCE_EXHAUSTED,
                        () -> http("POST /v1/grade", HEADERS + "Content-Length: 17000000\r\n")),
                rest("malformed JSON", INVALID_ARGUMENT, () -> server.post("/v1/grade", "{")),
                rest("an unknown grade", NOT_FOUND, () -> server.get("/v1/reports/grades/never-graded")),
                rest("an id that is taken", ALREADY_EXISTS, ErrorMetricsIT::reuseAnId),
                rest("a trainer's bad body", INVALID_ARGUMENT, () -> server.post("/trainers/slime/sum", "[]")),
                rest("a stream that fails after its headers", INVALID_ARGUMENT, ErrorMetricsIT::damageAStream),
                rest(
                        "leaving during the body",
                        CANCELLED,
                        () -> RawPost.partial(server, "/v1/grade", 9, "{").close()),
                rest("leaving during the grade", CANCELLED, ErrorMetricsIT::leaveDuringARestGrade),
                rest(
                        "leaving during the answer",
                        CANCELLED,
                        () -> leaveDuringTheAnswer(
                                call("GradingService/Grade")
                                        .setURI("/v1/grade")
                                        .putHeader("content-type", "application/json"),
                                Buffer.buffer(Fixtures.json(requestWithPadding(500_000))))),
                notCounted(
                        "a grade", () -> server.postMessage("/v1/grade", Fixtures.json(requestWithPadding(0)), GRADE)),
                notCounted("a rejected item", () -> server.post("/v1/grade/stream", "{\n")),
                notCounted("a bad probe", () -> http("GET /q/health/ready", "")));
    }

    @TestFactory
    Stream<DynamicTest> overGrpc() throws Exception {
        expected = counts();
        Buffer unknownId = RawGrpc.framed(
                GetGradeRequest.newBuilder().setRequestId("never-graded").build());
        Buffer unknownService = RawGrpc.framed(
                HealthCheckRequest.newBuilder().setService("none").build());
        Buffer large = RawGrpc.framed(requestWithPadding(500_000));
        return Stream.of(
                grpc("no key", UNAUTHENTICATED, () -> send(RawGrpc.open(server.port(), "GradingService/Grade"), VALID)),
                grpc("an unknown method", UNIMPLEMENTED, () -> send(call("GradingService/None"), VALID)),
                grpc("JSON", UNIMPLEMENTED, () -> send(grade("content-type", "application/grpc+json"), VALID)),
                grpc("zstd", UNIMPLEMENTED, () -> send(grade("grpc-encoding", "zstd"), VALID)),
                grpc("17 MB", RESOURCE_EXHAUSTED, () -> send(grade("grpc-encoding", "gzip"), inflatingTo(17_000_000))),
                grpc(
                        "a malformed message",
                        INVALID_ARGUMENT,
                        () -> send(call("GradingService/Grade"), Buffer.buffer("?"))),
                grpc("an invalid request", INVALID_ARGUMENT, () -> send(call("GradingService/Grade"), EMPTY)),
                grpc("an unknown grade", NOT_FOUND, () -> send(call("GradingService/GetGrade"), unknownId)),
                grpc(
                        "too much for reflection",
                        RESOURCE_EXHAUSTED,
                        () -> send(
                                call("grpc.reflection.v1.ServerReflection/ServerReflectionInfo"),
                                RawGrpc.framed(requestWithPadding(5_000)))),
                grpc("the server's deadline", DEADLINE_EXCEEDED, () -> send(grade("grpc-timeout", "50m"), stalling())),
                grpc("the client's deadline", DEADLINE_EXCEEDED, () -> {
                    HttpClientRequest call = grade("grpc-timeout", "99m");
                    join(call.end(stalling()));
                    call.reset(RawGrpc.CANCEL);
                }),
                grpc("a stream that fails after its headers", DEADLINE_EXCEEDED, () -> {
                    HttpClientRequest stream =
                            call("GradingService/GradeStream").putHeader("grpc-timeout", "300m");
                    stream.setChunked(true).write(VALID);
                    join(stream.response().compose(HttpClientResponse::end));
                    stream.reset(RawGrpc.CANCEL);
                }),
                grpc("cancelling", CANCELLED, () -> leaveDuringAGrpcGrade(call -> call.reset(RawGrpc.CANCEL))),
                grpc("a lost connection", CANCELLED, () -> leaveDuringAGrpcGrade(RawGrpc::dropConnection)),
                grpc(
                        "leaving during the answer",
                        CANCELLED,
                        () -> leaveDuringTheAnswer(call("GradingService/Grade"), large)),
                notCounted("a grade", () -> send(call("GradingService/Grade"), VALID)),
                notCounted("a rejected item", () -> send(call("GradingService/GradeStream"), EMPTY)),
                notCounted("a bad probe", () -> send(call("grpc.health.v1.Health/Check"), unknownService)));
    }

    private DynamicTest rest(String name, Status.Code code, Executable call) {
        return counted(name, code + " rest", call);
    }

    private DynamicTest grpc(String name, Status.Code code, Executable call) {
        return counted(name, code + " grpc", call);
    }

    private DynamicTest counted(String name, String series, Executable call) {
        return dynamicTest(name, () -> {
            expected.put(series, expected.get(series) + 1);
            check(name, call);
        });
    }

    private DynamicTest notCounted(String name, Executable call) {
        return dynamicTest(name + " is not counted", () -> check(name, call));
    }

    private void check(String name, Executable call) throws Throwable {
        try {
            call.execute();
            eventually(() -> assertThat(counts()).as(name).containsExactlyInAnyOrderEntriesOf(expected));
        } catch (Throwable failure) {
            expected = counts();
            throw failure;
        }
    }

    private static Map<String, Double> counts() throws Exception {
        return SERIES.matcher(server.get("/q/metrics").body())
                .results()
                .collect(toMap(
                        series -> series.group(1) + " " + series.group(2), series -> Double.valueOf(series.group(3))));
    }

    private static void reuseAnId() throws Exception {
        for (int padding = 0; padding < 2; padding++) {
            server.post(
                    "/v1/grade",
                    Fixtures.json(requestWithPadding(padding).toBuilder()
                            .setRequestId("used twice")
                            .setTaskPrompt("Prompt " + padding)
                            .build()));
        }
    }

    private static void damageAStream() throws IOException {
        byte[] line = gzip((Fixtures.json(requestWithPadding(0)) + "\n").getBytes(UTF_8));
        String headers = HEADERS + "Content-Encoding: gzip\r\nContent-Length: " + (line.length + 20) + "\r\n";
        try (Socket socket = open("POST /v1/grade/stream", headers)) {
            socket.getOutputStream().write(line);
            assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
                    .isEqualTo("HTTP/1.1 200");
            socket.getOutputStream().write("x".repeat(20).getBytes(UTF_8));
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .contains("{\"error\":");
        }
    }

    private static void leaveDuringARestGrade() throws Exception {
        Stalled stalled = Stalled.next();
        try (Socket unused = RawPost.complete(server, "/v1/grade", Fixtures.json(stalled.request()))) {
            stalled.awaitJudge();
        }
    }

    private static void leaveDuringAGrpcGrade(Consumer<HttpClientRequest> leave) throws Exception {
        Stalled stalled = Stalled.next();
        HttpClientRequest call = grade("grpc-timeout", "1H");
        call.end(RawGrpc.framed(stalled.request()));
        stalled.awaitJudge();
        leave.accept(call);
    }

    /** The answer is larger than the client's HTTP/2 window, so most of it is still on the server. */
    private static void leaveDuringTheAnswer(HttpClientRequest call, Buffer request) throws Exception {
        Future<HttpClientResponse> paused = call.response().map(HttpClientResponse::pause);
        call.end(request);
        join(paused);
        call.reset(RawGrpc.CANCEL);
    }

    private static Buffer stalling() {
        return RawGrpc.framed(Stalled.next().request());
    }

    private static Buffer inflatingTo(int bytes) throws IOException {
        byte[] packed = gzip(requestWithPadding(0).toBuilder()
                .setTaskPrompt("x".repeat(bytes))
                .build()
                .toByteArray());
        return Buffer.buffer().appendByte((byte) 1).appendInt(packed.length).appendBytes(packed);
    }

    private static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }

    /** Sends a request that an HTTP client would not, and waits for the answer to begin. */
    private static void http(String line, String headers) throws IOException {
        try (Socket socket = open(line, headers)) {
            assertThat(socket.getInputStream().read()).isEqualTo('H');
        }
    }

    private static Socket open(String line, String headers) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
        socket.setSoTimeout((int) TIMEOUT.toMillis());
        socket.getOutputStream()
                .write((line + " HTTP/1.1\r\n" + headers + "Connection: close\r\n\r\n").getBytes(ISO_8859_1));
        return socket;
    }

    private static HttpClientRequest call(String method) {
        return RawGrpc.open(server.port(), method).putHeader("authorization", "Bearer " + KEY);
    }

    private static HttpClientRequest grade(String header, String value) {
        return call("GradingService/Grade").putHeader(header, value);
    }

    private static void send(HttpClientRequest call, Buffer request) throws Exception {
        Future<Void> ended = call.response().compose(HttpClientResponse::end);
        call.end(request);
        join(ended);
    }

    private static void join(Future<?> future) throws Exception {
        future.toCompletionStage().toCompletableFuture().get(1, TimeUnit.MINUTES);
    }
}
