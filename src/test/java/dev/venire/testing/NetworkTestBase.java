package dev.venire.testing;

import dev.venire.app.engine.Engine;
import dev.venire.app.engine.Setup;
import dev.venire.v1.Failure;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;

/** Runs an engine with one judge, whose provider's address and environment the test chooses. */
public abstract class NetworkTestBase extends EngineTestBase {
    private int submissions;

    @AfterEach
    void stopEngine() {
        if (engine != null) {
            engine.close();
        }
    }

    protected Setup setup(String url, String settings, Map<String, String> environment) {
        String yaml = Fixtures.oneJudge(provider, "api: openai, max-attempts: 2, " + settings, "");
        return Setup.of(configuration(yaml.replace(provider.url(), url)), environment);
    }

    protected void start(String url, String settings, Map<String, String> environment) {
        stopEngine();
        engine = new Engine(FakeProvider.VERTX, setup(url, settings, environment));
    }

    /** Grades a new submission, and returns its vote's failure, which is empty if there is a verdict. */
    protected Failure nextFailure() {
        return firstVote(grade("default", "text " + submissions++)).getFailure();
    }
}
