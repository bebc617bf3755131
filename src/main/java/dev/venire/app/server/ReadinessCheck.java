package dev.venire.app.server;

import dev.venire.app.http.OpenCalls;
import jakarta.inject.Singleton;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;

/** Reports the server as not ready once it has begun to shut down. */
@Readiness
@Singleton
record ReadinessCheck(OpenCalls openCalls) implements HealthCheck {
    @Override
    public HealthCheckResponse call() {
        return HealthCheckResponse.named("taking calls")
                .status(!openCalls.isDraining())
                .build();
    }
}
