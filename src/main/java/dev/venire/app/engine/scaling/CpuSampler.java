package dev.venire.app.engine.scaling;

import com.sun.management.OperatingSystemMXBean;
import io.netty.util.concurrent.EventExecutor;
import io.vertx.core.Vertx;
import io.vertx.core.impl.VertxInternal;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Measures how busy this replica's processors are, and its busiest event loop. All of a provider's calls pass through
 * one loop, which on a large machine is full long before the processors are.
 */
final class CpuSampler {

    private record Loop(EventExecutor executor, Utilisation utilisation) {}

    private final Utilisation process = new Utilisation(CpuSampler::workNanos);
    private final List<Loop> loops = new ArrayList<>();

    CpuSampler(Vertx vertx) {
        for (EventExecutor executor : ((VertxInternal) vertx).getEventLoopGroup()) {
            loops.add(new Loop(executor, new Utilisation(CpuSampler::threadNanos)));
        }
    }

    /** Returns a fraction from 0 to 1. A loop reads its own thread's clock, so its figure is one sample old. */
    synchronized double sample() {
        process.update();
        double busiest = process.value / Runtime.getRuntime().availableProcessors();
        for (Loop loop : loops) {
            busiest = Math.max(busiest, loop.utilisation().value);
            loop.executor().execute(loop.utilisation()::update);
        }
        return Math.min(1, busiest);
    }

    private static long threadNanos() {
        return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    }

    /** The JIT compiler's time is left out. It can fill a new replica, and each further one would be new as well. */
    private static long workNanos() {
        long all = ((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getProcessCpuTime();
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        boolean compiles = compiler != null && compiler.isCompilationTimeMonitoringSupported();
        return all - (compiles ? TimeUnit.MILLISECONDS.toNanos(compiler.getTotalCompilationTime()) : 0);
    }

    /** How fast a clock of CPU time ran between its last two readings. */
    private static final class Utilisation {
        private final LongSupplier clock;
        private boolean started;
        private long lastUsed;
        private long lastAt;
        private volatile double value;

        Utilisation(LongSupplier clock) {
            this.clock = clock;
        }

        void update() {
            long used = clock.getAsLong();
            long now = System.nanoTime();
            value = started ? Math.max(0, (double) (used - lastUsed) / (double) Math.max(1, now - lastAt)) : 0;
            started = true;
            lastUsed = used;
            lastAt = now;
        }
    }
}
