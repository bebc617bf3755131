package dev.venire.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Throwables;
import dev.venire.testing.FakeProvider;
import io.vertx.core.Vertx;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the benchmarks that are named, or else all that need no second checkout. Started by {@code scripts/bench}. */
public final class Bench {
    @FunctionalInterface
    private interface Benchmark {
        void run(Vertx vertx) throws Exception;
    }

    private Bench() {}

    public static void main(String[] names) {
        Map<String, Benchmark> all = new LinkedHashMap<>();
        all.put("throughput", vertx -> new Throughput(vertx).run());
        all.put("autorubric", vertx -> new Throughput(vertx).againstAutorubric());
        all.put("step", TrainingStep::run);
        all.put("latency", Latency::run);
        all.put("soak", Soak::run);
        all.put("scaling", Scaling::run);
        all.put("start", StartUp::run);
        all.put("memory", ResidentMemory::run);
        all.put("quota", vertx -> new SharedQuota(vertx).run());
        all.put("overload", Overload::run);
        all.put("fleet", FleetBalance::run);
        all.put("files", vertx -> new FileScale(vertx).run());
        all.put("math", vertx -> MathSpeed.run());
        all.put("signals", vertx -> FalseAlarms.run());
        List<String> selected = names.length == 0 ? List.copyOf(all.keySet()) : List.of(names);
        // These are added after the default selection. One needs a second checkout, and the other repeats six.
        all.put("compare", vertx -> new BuildComparison(vertx).run());
        all.put("native", vertx -> {
            assertThat(Build.nativeBinary())
                    .as("the binary that scripts/native builds")
                    .isPresent();
            for (String name : List.of("start", "memory", "throughput", "step", "latency", "soak")) {
                all.get(name).run(vertx);
            }
        });
        try {
            for (String name : selected) {
                assertThat(all.keySet()).as("the benchmarks").contains(name);
                all.get(name).run(FakeProvider.VERTX);
            }
            System.exit(0);
        } catch (Exception | AssertionError e) {
            System.err.println(Throwables.getStackTraceAsString(e));
            System.exit(1);
        }
    }
}
