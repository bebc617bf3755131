package dev.venire.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Grade;
import io.grpc.ClientInterceptor;
import io.grpc.ManagedChannel;
import io.grpc.ManagedChannelBuilder;
import io.grpc.Metadata;
import io.grpc.stub.MetadataUtils;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.awaitility.Awaitility;

/**
 * The {@linkplain Program#underTest program under test} in a process of its own, started as a user starts it. For a
 * server, it also offers clients: {@link #given} for REST and {@link #channel} for gRPC.
 */
public final class VenireProcess implements AutoCloseable {
    public record Result(int exitCode, String out, String err) {}

    private static final Pattern PORT = Pattern.compile("on https?://[\\w.]+:(\\d+)");

    /** What the clients send as their key to a server that has none, and which that server ignores. */
    private static final String NO_KEY = "none";

    /**
     * Vert.x logs a warning when an event loop is blocked for 2 s. A busy machine can cause that, so the limit is
     * raised here. The soak benchmark is what checks for blocked event loops.
     */
    private static final String JAVA_OPTIONS = "-Xmx256m -Dquarkus.vertx.max-event-loop-execute-time=20s";

    private static final String HOTSPOT_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

    /** The JDK's client, for what REST Assured cannot do: see {@link #request}. */
    public static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final Process process;
    private final Path out;
    private final Path err;
    private ManagedChannel channel;
    private int port;
    private String key = NO_KEY;

    public VenireProcess(Path folder, Map<String, String> environment, String... arguments) throws IOException {
        this(List.of(), folder, environment, arguments);
    }

    /** Starts the program through a wrapper, such as {@code taskset}, that takes a command as its last arguments. */
    public VenireProcess(List<String> wrapper, Path folder, Map<String, String> environment, String... arguments)
            throws IOException {
        Program program = Program.underTest();
        out = Files.createTempFile(folder, ".out", "");
        err = Files.createTempFile(folder, ".err", "");
        ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(wrapper));
        builder.command().add(program.executable().toString());
        builder.command().addAll(List.of(arguments));
        builder.environment().keySet().removeIf(name -> name.startsWith("VENIRE_"));
        builder.environment().putAll(environment);
        String options = String.join(
                " ", JAVA_OPTIONS, program.hotSpotOptions(HOTSPOT_OPTIONS), environment.getOrDefault("JAVA_OPTS", ""));
        builder.environment().put("JAVA_OPTS", options.strip());
        process = builder.directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
    }

    /** Runs a command to its end. */
    public static Result run(Path folder, String... arguments) throws Exception {
        try (VenireProcess command = new VenireProcess(folder, Map.of(), arguments)) {
            return command.result();
        }
    }

    /** Starts a server with a 256 MB heap on a free port, and waits until it listens. */
    public static VenireProcess serve(Path folder, String yaml) throws IOException {
        return launch(folder, yaml, Map.of(), 0).awaitListening();
    }

    /** Starts a server without waiting for it. This object's clients use the first key in {@code VENIRE_API_KEYS}. */
    public static VenireProcess launch(Path folder, String yaml, Map<String, String> environment, int port)
            throws IOException {
        Path config = Files.writeString(Files.createTempFile(folder, "venire", ".yaml"), yaml);
        VenireProcess server =
                new VenireProcess(folder, environment, "serve", "--config", config.toString(), "--port", "" + port);
        server.key = environment.getOrDefault("VENIRE_API_KEYS", NO_KEY).replaceFirst(",.*", "");
        return server;
    }

    /** Waits until the server prints its port. If it never does, the process is killed. */
    public VenireProcess awaitListening() throws IOException {
        try {
            // The first launch of a new jar is slow, because it also writes the class data archive.
            Awaitility.await()
                    .atMost(Duration.ofMinutes(2))
                    .until(() -> !process.isAlive()
                            || PORT.matcher(Files.readString(out)).find());
            Matcher announced = PORT.matcher(Files.readString(out));
            assertThat(announced.find()).as(log()).isTrue();
            port = Integer.parseInt(announced.group(1));
        } finally {
            if (port == 0) {
                close();
            }
        }
        return this;
    }

    /** Waits for the process to exit. */
    public Result result() throws Exception {
        assertThat(process.waitFor(120, TimeUnit.SECONDS))
                .as("the command ends")
                .isTrue();
        return new Result(process.exitValue(), Files.readString(out), log());
    }

    public Process process() {
        return process;
    }

    public int port() {
        return port;
    }

    public String url() {
        return "http://127.0.0.1:" + port;
    }

    public String log() throws IOException {
        return Files.readString(err);
    }

    /** The log's lines, except those about a Redis timeout and its recovery, which a busy machine can cause. */
    public List<String> significantLogLines() throws IOException {
        return log().lines()
                .filter(line ->
                        !line.contains("Redis cannot be used (no answer within") && !line.endsWith("Redis is back"))
                .toList();
    }

    public static ClientInterceptor withKey(String key) {
        Metadata headers = new Metadata();
        headers.put(Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER), "Bearer " + key);
        return MetadataUtils.newAttachHeadersInterceptor(headers);
    }

    public ManagedChannel channel() {
        if (channel == null) {
            channel = ManagedChannelBuilder.forAddress("127.0.0.1", port)
                    .intercept(withKey(key))
                    .usePlaintext()
                    .maxInboundMessageSize(64 << 20)
                    .build();
        }
        return channel;
    }

    /** Starts a REST Assured request to this server, with its key. */
    public RequestSpecification given() {
        return RestSpec.given(port, key);
    }

    /** Sends a GET that must succeed, and parses the response as a message of the prototype's type. */
    public <M extends Message> M getMessage(String path, M prototype) throws IOException {
        return parse(successfulBody(given().when().get(path)), prototype);
    }

    /** Sends a POST that must succeed, and parses the response as a message of the prototype's type. */
    public <M extends Message> M postMessage(String path, String body, M prototype) throws IOException {
        return parse(successfulBody(given().body(body).when().post(path)), prototype);
    }

    /** {@link #postMessage}, or {@link #getMessage} if the body is null. */
    public <M extends Message> M call(String path, String body, M prototype) throws IOException {
        return body == null ? getMessage(path, prototype) : postMessage(path, body, prototype);
    }

    /** Sends a GET that must succeed, and parses each line of the NDJSON response as a grade. */
    public List<Grade> getGrades(String path) throws IOException {
        return successfulBody(given().when().get(path))
                .lines()
                .map(line -> parse(line, Grade.getDefaultInstance()))
                .toList();
    }

    /**
     * Starts a request for the JDK's client, with this server's key. Prefer {@link #given}, unless the test must not
     * block, must leave the response unread, or depends on how the request is framed.
     */
    public HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create(url() + path))
                .header("authorization", "Bearer " + key)
                .timeout(Duration.ofMinutes(2));
    }

    public HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
        return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    public HttpResponse<String> get(String path) throws Exception {
        return send(request(path));
    }

    public HttpResponse<String> post(String path, String body) throws Exception {
        return send(request(path).POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    /** The sum of a metric's series, of which there must be at least one. It is cheap enough to poll. */
    public double metric(String name) {
        String scrape = HTTP.sendAsync(
                        request("/q/metrics").header("accept", "text/plain").build(),
                        HttpResponse.BodyHandlers.ofString())
                .join()
                .body();
        List<String> series = scrape.lines()
                .filter(line -> line.replace(",}", "}").startsWith(name + " ") || line.startsWith(name + "{"))
                .toList();
        assertThat(series).as(name).isNotEmpty();
        return series.stream()
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    @Override
    public void close() {
        if (channel != null) {
            channel.shutdownNow();
        }
        process.destroyForcibly().onExit().join();
    }

    boolean hasKey() {
        return !key.equals(NO_KEY);
    }

    String key() {
        return key;
    }

    private String successfulBody(Response response) throws IOException {
        return response.then()
                .onFailMessage(response.asString() + log())
                .statusCode(200)
                .extract()
                .asString();
    }

    private static <M extends Message> M parse(String json, M prototype) {
        return ProtoJson.readStored(json.getBytes(UTF_8), prototype).orThrow();
    }
}
