package dev.venire.app.remote;

import static com.google.common.net.UrlEscapers.urlPathSegmentEscaper;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import com.google.protobuf.Message;
import dev.venire.config.provider.Secret;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.json.ProtoJson;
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

/** A Venire server's REST routes. Calls block, and are tried again while the server is away or busy. */
public final class RemoteServer {
    private static final String KEY_VARIABLE = "VENIRE_API_KEY";
    private static final Duration PATIENCE = Duration.ofMinutes(5);
    private static final Duration TIMEOUT = Duration.ofMinutes(1);
    private static final Duration MAX_UPLOAD = Duration.ofHours(6);
    private static final Set<Integer> PASSING_TROUBLE = Set.of(429, 502, 503, 504);

    private final String base;
    private final @Nullable String authorization;
    private final HttpClient http;
    private boolean reached;

    /** The key is the URL's password, or else the value of {@code VENIRE_API_KEY}. */
    public RemoteServer(URI url, @Nullable Path authority, Map<String, String> environment) {
        if (!Set.of("http", "https").contains(String.valueOf(url.getScheme())) || url.getHost() == null) {
            throw new InvalidInputException("--server", "must be a URL such as http://host:8080");
        }
        this.base = url.getScheme() + "://" + url.getHost() + (url.getPort() < 0 ? "" : ":" + url.getPort())
                + CharMatcher.is('/').trimTrailingFrom(url.getRawPath());
        this.authorization = url.getUserInfo() != null
                ? "Basic "
                        + Base64.getEncoder().encodeToString(url.getUserInfo().getBytes(UTF_8))
                : Secret.keysIn(KEY_VARIABLE, environment).stream()
                        .findFirst()
                        .map(key -> "Bearer " + key.reveal())
                        .orElse(null);
        HttpClient.Builder client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(Duration.ofSeconds(10));
        this.http = (authority == null ? client : client.sslContext(trusting(authority))).build();
    }

    /** The URL, without any password. */
    public String base() {
        return base;
    }

    <M extends Message> M get(String path, M prototype) {
        return send(request(path).timeout(TIMEOUT), prototype);
    }

    public Batch cancel(String batchId) {
        return send(
                request("/v1/batches/" + urlPathSegmentEscaper().escape(batchId) + "/cancel")
                        .timeout(TIMEOUT)
                        .POST(HttpRequest.BodyPublishers.noBody()),
                Batch.getDefaultInstance());
    }

    public NamedContract contract(String nameOrHash) {
        return get("/v1/contracts/" + urlPathSegmentEscaper().escape(nameOrHash), NamedContract.getDefaultInstance());
    }

    /** The requests are read again for each attempt. */
    public Batch upload(String query, Supplier<Stream<GradeRequest>> requests) {
        Iterable<byte[]> lines = () -> requests.get()
                .flatMap(request -> Stream.of(ProtoJson.write(request), new byte[] {'\n'}))
                .iterator();
        return send(
                request("/v1/batches?" + query)
                        .timeout(MAX_UPLOAD)
                        .header("content-type", "application/x-ndjson")
                        .POST(HttpRequest.BodyPublishers.ofByteArrays(lines)),
                Batch.getDefaultInstance());
    }

    private HttpRequest.Builder request(String path) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(base + path));
        return authorization == null ? request : request.header("authorization", authorization);
    }

    /** A server that has never answered is more likely a wrong URL than a restart, and is not waited for. */
    private <M extends Message> M send(HttpRequest.Builder request, M prototype) {
        Supplier<Long> firstFailure = Suppliers.memoize(System::nanoTime);
        while (true) {
            String trouble;
            try {
                HttpResponse<byte[]> response = http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                        .join();
                reached = true;
                if (response.statusCode() == 200) {
                    return ProtoJson.readStored(response.body(), prototype)
                            .from(base)
                            .orThrow();
                }
                trouble = describe(response);
                if (!PASSING_TROUBLE.contains(response.statusCode())) {
                    throw new InvalidInputException(base, trouble);
                }
            } catch (CompletionException e) {
                if (Throwables.getRootCause(e) instanceof InvalidInputException inTheRequests) {
                    throw inTheRequests;
                }
                trouble = "cannot be reached: " + e.getCause();
            }
            if (!reached || firstFailure.get() + PATIENCE.toNanos() - System.nanoTime() < 0) {
                throw new InvalidInputException(base, trouble);
            }
            Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(1));
        }
    }

    private static String describe(HttpResponse<byte[]> response) {
        String message = ProtoJson.read(response.body(), CallError.getDefaultInstance())
                .value()
                .getMessage();
        return (message.isEmpty() ? "answered with HTTP " + response.statusCode() : Excerpt.line(message, 500))
                + (response.statusCode() == 401 ? "; set " + KEY_VARIABLE : "");
    }

    private static SSLContext trusting(Path authority) {
        try (InputStream pem = Files.newInputStream(authority)) {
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
            throw new InvalidInputException(authority.toString(), "is not a PEM file of certificates: " + e);
        }
    }
}
