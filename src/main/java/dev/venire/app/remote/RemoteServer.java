package dev.venire.app.remote;

import static com.google.common.net.UrlEscapers.urlPathSegmentEscaper;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.Message;
import dev.venire.config.reader.Secret;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.json.ProtoJson;
import dev.venire.support.network.TrustedAuthorities;
import dev.venire.v1.Batch;
import dev.venire.v1.CallError;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.NamedContract;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** A blocking client of a Venire server's REST API. It retries a call while the server is unreachable or overloaded. */
public final class RemoteServer {
    private static final String KEY_VARIABLE = "VENIRE_API_KEY";
    private static final Duration MAX_RETRY_TIME = Duration.ofMinutes(5);
    private static final Duration REQUEST_TIMEOUT = Duration.ofMinutes(1);
    private static final Duration UPLOAD_TIMEOUT = Duration.ofHours(6);
    private static final Set<Integer> RETRYABLE_STATUSES = Set.of(429, 502, 503, 504);

    private final String baseUrl;
    private final @Nullable String authorization;
    private final HttpClient http;
    private boolean hasAnswered;

    /** The API key is the URL's password, or else the value of {@code VENIRE_API_KEY}. */
    public RemoteServer(URI url, @Nullable Path caFile, Map<String, String> environment) {
        if (!Set.of("http", "https").contains(String.valueOf(url.getScheme())) || url.getHost() == null) {
            throw new InvalidInputException("--server", "must be a URL such as http://host:8080");
        }
        this.baseUrl = url.getScheme() + "://" + url.getHost() + (url.getPort() < 0 ? "" : ":" + url.getPort())
                + CharMatcher.is('/').trimTrailingFrom(url.getRawPath());
        this.authorization = url.getUserInfo() != null
                ? "Basic "
                        + Base64.getEncoder().encodeToString(url.getUserInfo().getBytes(UTF_8))
                : Secret.listFromEnvironment(KEY_VARIABLE, environment).stream()
                        .findFirst()
                        .map(key -> "Bearer " + key.reveal())
                        .orElse(null);
        HttpClient.Builder client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(Duration.ofSeconds(10));
        if (caFile != null) {
            client.sslContext(sslContextTrusting(caFile));
        } else if (url.getScheme().equals("https")) {
            client.sslContext(TrustedAuthorities.fromEnvironment(environment).sslContext());
        }
        this.http = client.build();
    }

    /** Returns the server's URL, without any password. */
    public String baseUrl() {
        return baseUrl;
    }

    <M extends Message> M get(String path, M prototype) {
        return send(request(path).timeout(REQUEST_TIMEOUT), prototype);
    }

    public Batch cancel(String batchId) {
        return send(
                request("/v1/batches/" + urlPathSegmentEscaper().escape(batchId) + "/cancel")
                        .timeout(REQUEST_TIMEOUT)
                        .POST(HttpRequest.BodyPublishers.noBody()),
                Batch.getDefaultInstance());
    }

    public NamedContract contract(String nameOrHash) {
        return get("/v1/contracts/" + urlPathSegmentEscaper().escape(nameOrHash), NamedContract.getDefaultInstance());
    }

    /** Creates a batch. The supplier is called again for each attempt. */
    public Batch upload(String query, Supplier<Stream<GradeRequest>> requests) {
        Iterable<byte[]> lines = () -> requests.get()
                .flatMap(request -> Stream.of(ProtoJson.write(request), new byte[] {'\n'}))
                .iterator();
        return send(
                request("/v1/batches?" + query)
                        .timeout(UPLOAD_TIMEOUT)
                        .header("content-type", "application/x-ndjson")
                        .POST(HttpRequest.BodyPublishers.ofByteArrays(lines)),
                Batch.getDefaultInstance());
    }

    private HttpRequest.Builder request(String path) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(baseUrl + path));
        return authorization == null ? request : request.header("authorization", authorization);
    }

    /**
     * Sends a request, with retries. If the server has never answered, there are none: a wrong URL is then more likely
     * than a restart.
     */
    private <M extends Message> M send(HttpRequest.Builder request, M prototype) {
        Supplier<Long> firstFailureNanos = Suppliers.memoize(System::nanoTime);
        while (true) {
            String problem;
            try {
                HttpResponse<byte[]> response = http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                        .join();
                hasAnswered = true;
                if (response.statusCode() == 200) {
                    return ProtoJson.readStored(response.body(), prototype)
                            .withOrigin(baseUrl)
                            .orThrow();
                }
                problem = describe(response);
                if (!RETRYABLE_STATUSES.contains(response.statusCode())) {
                    throw new InvalidInputException(baseUrl, problem);
                }
            } catch (CompletionException e) {
                if (Throwables.getRootCause(e) instanceof InvalidInputException invalidInput) {
                    throw invalidInput;
                }
                problem = "cannot be reached: " + e.getCause();
            }
            if (!hasAnswered || firstFailureNanos.get() + MAX_RETRY_TIME.toNanos() - System.nanoTime() < 0) {
                throw new InvalidInputException(baseUrl, problem);
            }
            Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(1));
        }
    }

    private static String describe(HttpResponse<byte[]> response) {
        String message = ProtoJson.read(response.body(), CallError.getDefaultInstance())
                .value()
                .getMessage();
        return (message.isEmpty() ? "answered with HTTP " + response.statusCode() : Excerpt.oneLine(message, 500))
                + (response.statusCode() == 401 ? "; set " + KEY_VARIABLE : "");
    }

    private static SSLContext sslContextTrusting(Path caFile) {
        try (InputStream pem = Files.newInputStream(caFile)) {
            KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
            trusted.load(null, null);
            for (Certificate certificate :
                    CertificateFactory.getInstance("X.509").generateCertificates(pem)) {
                trusted.setCertificateEntry("authority " + trusted.size(), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, trust.getTrustManagers(), null);
            return context;
        } catch (IOException | GeneralSecurityException e) {
            throw new InvalidInputException(caFile.toString(), "is not a PEM file of certificates: " + e);
        }
    }
}
