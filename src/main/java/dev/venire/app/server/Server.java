package dev.venire.app.server;

import static java.util.Objects.requireNonNull;

import com.google.common.net.HostAndPort;
import dev.venire.app.engine.Engine;
import dev.venire.app.engine.Setup;
import dev.venire.config.Configuration;
import dev.venire.config.server.ServerSettings;
import dev.venire.support.input.InvalidInputException;
import io.micrometer.core.instrument.MeterRegistry;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.TracerProvider;
import io.quarkus.runtime.Quarkus;
import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.Startup;
import io.quarkus.vertx.http.HttpServer;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import jakarta.enterprise.inject.Disposes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Starts Quarkus around an {@link Engine}. Only {@code serve} does this: the other commands start sooner without
 * Quarkus.
 */
@Singleton
public final class Server implements QuarkusApplication {
    private static final int EXIT_BAD_INPUT = 2;

    /** Everything that was read and checked before Quarkus started. */
    record Launch(Setup setup, ApiKeys keys, String host, boolean isPrivate, Consumer<String> listener) {}

    /**
     * Quarkus constructs its beans itself, so a static field is the only way to give them what was read before it
     * started.
     */
    private static volatile @Nullable Launch currentLaunch;

    private final HttpServer http;

    Server(HttpServer http) {
        this.http = http;
    }

    /**
     * Serves until the process is told to stop, and then exits. The listener is given the URL once the server is ready.
     * A private server is one that a program has started for its own use.
     */
    public static void serve(
            Setup setup,
            Map<String, String> environment,
            String host,
            int port,
            boolean isPrivate,
            Consumer<String> listener) {
        Configuration configuration = setup.configuration();
        ApiKeys keys = new ApiKeys(environment);
        checkAddress(host, port, !keys.isEmpty() || configuration.server().authDisabled());
        currentLaunch = new Launch(setup, keys, host, isPrivate, listener);
        System.setProperty("quarkus.http.host", host);
        System.setProperty("quarkus.http.port", Integer.toString(port));
        // Quarkus starts at least two event loops, which on one core only interrupt each other.
        System.getProperties()
                .putIfAbsent(
                        "quarkus.vertx.event-loops-pool-size",
                        Integer.toString(Runtime.getRuntime().availableProcessors()));
        if (configuration.server().tls() != null) {
            tlsProperties(configuration.server().tls(), port).forEach(System::setProperty);
        }
        if (configuration.postgres() != null) {
            PostgresPool.properties(configuration.postgres()).forEach(System::setProperty);
        }
        if (configuration.otlpEndpoint() != null) {
            System.setProperty("quarkus.otel.sdk.disabled", "false");
            System.setProperty(
                    "quarkus.otel.exporter.otlp.endpoint",
                    configuration.otlpEndpoint().toString());
        }
        Quarkus.run(Server.class);
    }

    @Override
    public int run(String... unused) {
        boolean secure = launch().setup().configuration().server().tls() != null;
        launch().listener()
                .accept((secure ? "https://" : "http://")
                        + HostAndPort.fromParts(launch().host(), secure ? http.getSecurePort() : http.getPort()));
        NativeHeap.releaseGarbage();
        Quarkus.waitForExit();
        return 0;
    }

    @Produces
    @Singleton
    static Launch launch() {
        return requireNonNull(currentLaunch, "the server is started with: venire serve");
    }

    @Produces
    @Singleton
    @Startup
    static Engine engine(Vertx vertx, PostgresPool.Connector postgres, MeterRegistry meters, Tracer tracer) {
        try {
            // Quarkus's tracer would make spans even with nowhere to send them.
            boolean traced = launch().setup().configuration().otlpEndpoint() != null;
            return new Engine(
                    vertx,
                    launch().setup(),
                    postgres.connect(meters),
                    meters,
                    traced ? tracer : TracerProvider.noop().get("venire"));
        } catch (InvalidInputException e) {
            System.err.println("venire: " + e.getMessage());
            // Quarkus would add stack traces, and System.exit would wait for this very start-up to end.
            Runtime.getRuntime().halt(EXIT_BAD_INPUT);
            throw e;
        }
    }

    static void close(@Disposes Engine engine) {
        engine.close();
    }

    /**
     * Refuses a public address without keys, and a port that is taken, which Quarkus would report with a stack trace.
     */
    private static void checkAddress(String host, int port, boolean mayBePublic) {
        try (ServerSocket probe = new ServerSocket()) {
            InetSocketAddress address = new InetSocketAddress(host, port);
            if (!mayBePublic && !address.isUnresolved() && !address.getAddress().isLoopbackAddress()) {
                throw new InvalidInputException(
                        host,
                        "anyone who can reach this address could spend your judges' money; set " + ApiKeys.VARIABLE
                                + ", or say `auth: none` in the configuration");
            }
            probe.bind(address);
        } catch (IOException | IllegalArgumentException e) {
            throw new InvalidInputException(host + ":" + port, "cannot listen there: " + e.getMessage());
        }
    }

    private static Map<String, String> tlsProperties(ServerSettings.Tls tls, int port) {
        try {
            new PemKeyCertOptions()
                    .setKeyValue(Buffer.buffer(Files.readAllBytes(tls.key())))
                    .setCertValue(Buffer.buffer(Files.readAllBytes(tls.certificate())))
                    .loadKeyStore(null);
        } catch (Exception e) {
            throw new InvalidInputException("tls", "needs a certificate and its unencrypted key, as PEM files: " + e);
        }
        return Map.of(
                "quarkus.tls.key-store.pem.0.cert", tls.certificate().toString(),
                "quarkus.tls.key-store.pem.0.key", tls.key().toString(),
                "quarkus.tls.reload-period", "10m",
                "quarkus.http.insecure-requests", "disabled",
                "quarkus.http.ssl-port", Integer.toString(port));
    }
}
