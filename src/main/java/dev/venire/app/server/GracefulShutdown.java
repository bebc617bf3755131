package dev.venire.app.server;

import com.google.common.base.Stopwatch;
import com.google.common.collect.Comparators;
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
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * Lets open calls and batch items finish, and their answers arrive, for up to {@code drain-timeout}. Quarkus would give
 * open streams no warning.
 */
@Singleton
record GracefulShutdown(Server.Launch launch, OpenCalls openCalls) {
    private static final Duration POLL_INTERVAL = Duration.ofMillis(20);

    /** Time for the short answers that nobody confirms, such as the errors of calls that were cut off, to leave. */
    private static final Duration FLUSH_TIME = Duration.ofMillis(300);

    /** A client that is frozen or gone never confirms, and must not hold a replica that has nothing left to do. */
    private static final Duration MAX_RECEIPT_WAIT = Duration.ofSeconds(10);

    void drain(@Observes ShutdownDelayInitiatedEvent event, Engine engine, GrpcHealthStorage grpcHealth) {
        Stopwatch clock = Stopwatch.createStarted();
        Persistence.BackgroundWork background = engine.backgroundWork();
        DrainLog log = DrainLog.start(openWork(background), timeout(), launch.isPrivate());

        grpcHealth.getStatuses().keySet().forEach(service -> grpcHealth.setStatus(service, ServingStatus.NOT_SERVING));
        openCalls.startDraining();
        background.drain();
        boolean finished = await(clock, timeout(), () -> openCalls.isEmpty() && background.isDrained());

        DrainLog.Work unfinished = openWork(background);
        boolean unstored = unfinished.batchItems() == 0 && !background.isDrained();
        openCalls.abortAll();
        background.stop();
        long unconfirmed = awaitReceipts(clock);

        if (finished && unconfirmed == 0) {
            log.finished(clock.elapsed());
        } else {
            log.timedOut(clock.elapsed(), unfinished, unstored, unconfirmed);
        }
    }

    /** Returns the number of connections whose clients may not have all their answers. */
    private long awaitReceipts(Stopwatch clock) {
        List<BooleanSupplier> receipts = openCalls.requestReceipts();
        Uninterruptibles.sleepUninterruptibly(FLUSH_TIME);
        Duration end = Comparators.min(timeout(), clock.elapsed().plus(MAX_RECEIPT_WAIT));
        await(clock, end, () -> receipts.stream().allMatch(BooleanSupplier::getAsBoolean));
        return receipts.stream().filter(receipt -> !receipt.getAsBoolean()).count();
    }

    /** Returns false if the clock reaches {@code end} before the condition holds. */
    private static boolean await(Stopwatch clock, Duration end, BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            if (clock.elapsed().compareTo(end) >= 0) {
                return false;
            }
            Uninterruptibles.sleepUninterruptibly(POLL_INTERVAL);
        }
        return true;
    }

    private DrainLog.Work openWork(Persistence.BackgroundWork background) {
        return new DrainLog.Work(openCalls.countSingleCalls(), openCalls.countStreams(), background.itemsHeld());
    }

    private Duration timeout() {
        return launch.setup().configuration().server().drainTimeout();
    }
}
