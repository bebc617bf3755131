package dev.venire.app.server;

import static java.util.Objects.requireNonNull;

import dev.venire.app.grpc.GrpcErrors;
import dev.venire.app.http.CallOutcome;
import io.grpc.Status;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.quarkus.vertx.VertxOptionsCustomizer;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.SocketAddress;
import io.vertx.core.spi.VertxMetricsFactory;
import io.vertx.core.spi.metrics.HttpServerMetrics;
import io.vertx.core.spi.metrics.VertxMetrics;
import jakarta.inject.Singleton;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Counts the calls that were refused or failed, as {@code venire_errors_total}. Each call's {@link CallOutcome} reports
 * here, by way of the {@link CallObserver} that this class installs in Vert.x.
 */
@Singleton
final class ErrorMetrics implements VertxOptionsCustomizer, MeterBinder {
    /** Vert.x starts before the meter registry does, so the counts are kept here. */
    private final Map<Status.Code, LongAdder> grpc = countsAtZero();

    private final Map<Status.Code, LongAdder> rest = countsAtZero();

    /** Every series starts at 0, because Prometheus sees no increase in a series' first sample. */
    @Override
    public void bindTo(MeterRegistry meters) {
        Map.of("grpc", grpc, "rest", rest)
                .forEach((protocol, counts) ->
                        counts.forEach((code, count) -> FunctionCounter.builder("venire.errors", count, LongAdder::sum)
                                .tags("code", code.name(), "protocol", protocol)
                                .register(meters)));
    }

    /** Vert.x takes one factory of metrics, and Quarkus has set one that names spans. So this one wraps that. */
    @Override
    @SuppressWarnings("deprecation") // The replacement is on Vert.x's builder, which Quarkus does not expose.
    public void accept(VertxOptions vertx) {
        VertxMetricsFactory quarkus = requireNonNull(vertx.getMetricsOptions().getFactory());
        vertx.getMetricsOptions().setEnabled(true).setFactory(options -> new VertxMetrics() {
            @Override
            public @Nullable HttpServerMetrics<?, ?, ?> createHttpServerMetrics(
                    HttpServerOptions server, SocketAddress address) {
                // A simulated provider has a server in this process too, and its errors are not those of a call.
                if (!Http2Options.wereAppliedTo(server)) {
                    return null;
                }
                HttpServerMetrics<?, ?, ?> spans = quarkus.metrics(options).createHttpServerMetrics(server, address);
                return new CallObserver<>(requireNonNull(spans), ErrorMetrics.this);
            }
        });
    }

    void count(HttpServerRequest request, Status.Code code) {
        if (!ApiKeyFilter.isPublic(request)) {
            requireNonNull((GrpcErrors.claimsToBeGrpc(request) ? grpc : rest).get(code))
                    .increment();
        }
    }

    private static Map<Status.Code, LongAdder> countsAtZero() {
        Map<Status.Code, LongAdder> counts = new EnumMap<>(Status.Code.class);
        EnumSet.complementOf(EnumSet.of(Status.Code.OK)).forEach(code -> counts.put(code, new LongAdder()));
        return counts;
    }
}
