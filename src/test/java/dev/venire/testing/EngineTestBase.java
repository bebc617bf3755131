package dev.venire.testing;

import dev.venire.app.engine.Engine;
import dev.venire.app.engine.Persistence;
import dev.venire.app.engine.Setup;
import dev.venire.config.Configuration;
import dev.venire.config.ConfigurationFile;
import dev.venire.grading.GradePipeline;
import dev.venire.support.auth.Caller;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Vote;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.opentelemetry.api.trace.TracerProvider;
import io.smallrye.mutiny.Uni;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Runs real engines in the test's own process, against a fake provider. */
public abstract class EngineTestBase {
    protected static final Duration TIMEOUT = Duration.ofSeconds(30);
    protected static final String KEY = "sk-very-secret";

    @TempDir
    protected Path folder;

    protected final FakeProvider provider = new FakeProvider();
    protected Engine engine;
    /** The metrics of the engine that was started last. */
    protected MeterRegistry meters = new SimpleMeterRegistry();

    private final List<Engine> engines = new ArrayList<>();

    @AfterEach
    void stopEngines() {
        engines.forEach(Engine::close);
        provider.close();
    }

    protected Configuration configuration(String yaml) {
        return ConfigurationFile.load(Fixtures.write(folder.resolve("venire.yaml"), yaml), Map.of());
    }

    protected GradePipeline start(String yaml) {
        meters.clear();
        engine = new Engine(
                FakeProvider.VERTX,
                Setup.of(configuration(yaml), Map.of("KEY", KEY)),
                Persistence.NONE,
                meters,
                TracerProvider.noop().get("test"));
        engines.add(engine);
        return engine.pipeline();
    }

    protected GradePipeline startJuries() {
        return start(Fixtures.juries(provider, ""));
    }

    protected Grade grade(GradeRequest request) {
        return engine.pipeline().grade(Caller.ANONYMOUS, request).await().atMost(TIMEOUT);
    }

    protected Grade grade(String policy, String submission) {
        return grade(Fixtures.request(policy, submission));
    }

    /** Grades {@code count} different submissions concurrently. */
    protected List<Grade> gradeConcurrently(String policy, int count) {
        List<Uni<Grade>> grades = IntStream.range(0, count)
                .mapToObj(i -> engine.pipeline().grade(Caller.ANONYMOUS, Fixtures.request(policy, "item " + i + ".")))
                .toList();
        return Uni.join().all(grades).andFailFast().await().atMost(TIMEOUT);
    }

    protected static Vote firstVote(Grade grade) {
        return grade.getCriteria(0).getVotes(0);
    }

    protected static void eventually(ThrowingRunnable assertion) {
        Awaitility.await().atMost(TIMEOUT).pollInterval(Duration.ofMillis(10)).untilAsserted(assertion);
    }
}
