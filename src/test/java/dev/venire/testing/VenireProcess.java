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
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.awaitility.Awaitility;

/** The packaged application, run as a user runs it. */
public final class VenireProcess implements AutoCloseable {
    public record Result(int exitCode, String out, String err) {}

    private static final Path LAUNCHER = Path.of("venire").toAbsolutePath();
    private static final Pattern PORT = Pattern.compile("on https?://[\\d.]+:(\\d+)");

    /** A busy machine can hold an event loop for the 2 s that Vert.x warns of. The soak benchmark measures that. */
    private static final String JAVA_OPTIONS =
            "-Xmx256m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Dquarkus.vertx.max-event-loop-execute-time=20s";

    public static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final Process process;
    private final Path out;
    private final Path err;
    private ManagedChannel channel;
    private int port;
    private String key;

    public VenireProcess(Path folder, Map<String, String> environment, String... arguments) throws IOException {
        out = Files.createTempFile(folder, ".out", "");
        err = Files.createTempFile(folder, ".err", "");
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(Stream.of(LAUNCHER.toString()), Stream.of(arguments))
                .toList());
        builder.environment().keySet().removeIf(name -> name.startsWith("VENIRE_"));
        builder.environment().remove("JAVA_OPTS");
        builder.environment().putAll(environment);
        builder.environment().merge("JAVA_OPTS", JAVA_OPTIONS, (given, usual) -> usual + " " + given);
        process = builder.directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
    }

    public static Result run(Path folder, String... arguments) throws Exception {
        try (VenireProcess command = new VenireProcess(folder, Map.of(), arguments)) {
            return command.result();
        }
    }

    /** Starts a server with a 256 MB heap, on a free port. */
    public static VenireProcess serve(Path folder, String yaml) throws IOException {
        return launch(folder, yaml, Map.of(), 0).listening();
    }

    /** Starts a server, without waiting for it. Calls through this object use the first of its keys. */
    public static VenireProcess launch(Path folder, String yaml, Map<String, String> environment, int port)
            throws IOException {
        Path config = Files.writeString(Files.createTempFile(folder, "venire", ".yaml"), yaml);
        VenireProcess server =
                new VenireProcess(folder, environment, "serve", "--config", config.toString(), "--port", "" + port);
        server.key = environment.getOrDefault("VENIRE_API_KEYS", "none").replaceFirst(",.*", "");
        return server;
    }

    public VenireProcess listening() throws IOException {
        try {
            // The first launch of a new jar archives its classes too.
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

    /** The log's lines, less those of a busy machine's holding Redis up. */
    public List<String> complaints() throws IOException {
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

    /** The message that a call answers with, which must succeed. With a body it is a POST. */
    public <M extends Message> M call(String path, String body, M prototype) throws Exception {
        HttpResponse<String> response = body == null ? get(path) : post(path, body);
        assertThat(response.statusCode()).as(response.body() + log()).isEqualTo(200);
        return ProtoJson.readStored(response.body().getBytes(UTF_8), prototype).orThrow();
    }

    public List<Grade> lines(String path) throws Exception {
        return get(path)
                .body()
                .lines()
                .map(line -> ProtoJson.readStored(line.getBytes(UTF_8), Grade.getDefaultInstance())
                        .orThrow())
                .toList();
    }

    /** The sum of a metric's series, of which there must be one. */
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

    public HttpResponse<String> post(String path, String body) throws Exception {
        return send(request(path).POST(HttpRequest.BodyPublishers.ofString(body)));
    }

    @Override
    public void close() {
        if (channel != null) {
            channel.shutdownNow();
        }
        process.destroyForcibly().onExit().join();
    }
}
