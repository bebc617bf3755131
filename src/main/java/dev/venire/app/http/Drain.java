package dev.venire.app.http;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.MapMaker;
import com.google.common.util.concurrent.Uninterruptibles;
import dev.venire.app.engine.Engine;
import dev.venire.app.server.Server;
import dev.venire.config.server.ServerSettings;
import io.quarkus.grpc.runtime.health.GrpcHealthStorage;
import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Default;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/**
 * Moves clients to other replicas: all of them at shutdown, and at other times those whose connection has grown old.
 * Quarkus would give open streams no warning, and has no limit on a connection's age.
 */
@Readiness
@Default
@Singleton
final class Drain implements HealthCheck {
    private static final Duration POLL = Duration.ofMillis(20);

    /** For the last answers to leave their sockets. */
    private static final Duration LAST_WRITES = Duration.ofMillis(300);

    /** Were a GOAWAY to name a last stream, a call that crossed it would end the connection, with all its calls. */
    private static final int ANY_STREAM = Integer.MAX_VALUE;

    private final ServerSettings settings;
    private final Set<ResponseStreamWriter<?>> open = ConcurrentHashMap.newKeySet();
    private final Map<HttpConnection, Long> firstSeen =
            new MapMaker().weakKeys().makeMap();
    private volatile boolean draining;

    Drain(Server.Launch launch) {
        this.settings = launch.setup().configuration().server();
    }

    static Drain of(RoutingContext call) {
        return requireNonNull(call.get(Drain.class.getName()));
    }

    @Override
    public HealthCheckResponse call() {
        return HealthCheckResponse.named("taking calls").status(!draining).build();
    }

    /** Whether a new call is taken. Calls that are open on an old connection go on. */
    boolean admits(RoutingContext call) {
        call.put(Drain.class.getName(), this);
        HttpConnection connection = call.request().connection();
        if (call.request().version() == HttpVersion.HTTP_2 && (draining || isOld(connection))) {
            call.addEndHandler(unused -> connection.goAway(0, ANY_STREAM));
        }
        return !draining;
    }

    /** Returns false if it is too late to begin. */
    boolean enter(ResponseStreamWriter<?> outlet) {
        open.add(outlet);
        return !draining;
    }

    void leave(ResponseStreamWriter<?> outlet) {
        open.remove(outlet);
    }

    void drain(@Observes ShutdownDelayInitiatedEvent event, Engine engine, GrpcHealthStorage grpcHealth) {
        long end = System.nanoTime() + settings.drainTimeout().toNanos();
        draining = true;
        grpcHealth
                .getStatuses()
                .keySet()
                .forEach(service -> grpcHealth.setStatus(
                        service, grpc.health.v1.HealthOuterClass.HealthCheckResponse.ServingStatus.NOT_SERVING));
        open.forEach(ResponseStreamWriter::drain);
        engine.drain();
        while (!(open.isEmpty() && engine.isDrained()) && System.nanoTime() - end < 0) {
            Uninterruptibles.sleepUninterruptibly(POLL);
        }
        open.forEach(ResponseStreamWriter::evict);
        engine.leaveDatabase();
        Uninterruptibles.sleepUninterruptibly(LAST_WRITES);
    }

    private boolean isOld(HttpConnection connection) {
        Duration most = settings.maxConnectionAge();
        return most != null
                && System.nanoTime() - firstSeen.computeIfAbsent(connection, unused -> System.nanoTime())
                        > most.toNanos();
    }
}
