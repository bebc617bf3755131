package dev.venire.app.server;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.venire.app.engine.Engine;
import dev.venire.app.engine.Persistence;
import dev.venire.app.http.OpenCalls;
import grpc.health.v1.HealthOuterClass.HealthCheckResponse.ServingStatus;
import io.quarkus.grpc.runtime.health.GrpcHealthStorage;
import io.quarkus.runtime.ShutdownDelayInitiatedEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import java.time.Duration;

/**
 * Lets open calls and batch items finish, for up to {@code drain-timeout}. Quarkus would give open streams no warning.
 */
@Singleton
record GracefulShutdown(Server.Launch launch, OpenCalls openCalls) {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(20);

    /** Time for the last responses to leave their sockets. */
    private static final Duration FLUSH_TIME = Duration.ofMillis(300);

    void drain(@Observes ShutdownDelayInitiatedEvent event, Engine engine, GrpcHealthStorage grpcHealth) {
        long deadline = System.nanoTime()
                + launch.setup().configuration().server().drainTimeout().toNanos();
        Persistence.BackgroundWork background = engine.backgroundWork();
        grpcHealth.getStatuses().keySet().forEach(service -> grpcHealth.setStatus(service, ServingStatus.NOT_SERVING));
        openCalls.startDraining();
        background.drain();
        while (!(openCalls.isEmpty() && background.isDrained()) && System.nanoTime() - deadline < 0) {
            Uninterruptibles.sleepUninterruptibly(POLL_INTERVAL);
        }
        openCalls.abortAll();
        background.stop();
        Uninterruptibles.sleepUninterruptibly(FLUSH_TIME);
    }
}
