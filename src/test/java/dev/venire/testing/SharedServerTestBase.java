package dev.venire.testing;

import static dev.venire.testing.FakeProvider.verdict;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.Closer;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import io.restassured.specification.RequestSpecification;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;

/**
 * Gives its subclasses one server with API keys, PostgreSQL and Redis. The server starts once in each JVM and is
 * shared, so tests must use ids and submissions of their own.
 */
@ExtendWith(SharedServerTestBase.StartOnce.class)
public abstract class SharedServerTestBase {
    protected static final Duration TIMEOUT = Duration.ofSeconds(60);
    protected static final String KEY = "first-key";
    protected static final String OTHER_KEY = "other:key";
    protected static final Grade GRADE = Grade.getDefaultInstance();

    protected static FakeProvider provider;
    protected static RealPostgres postgres;
    protected static VenireProcess server;

    /** The server's log of the classes that it has loaded. A native binary writes none. */
    protected static Path loadedClasses;

    @TempDir
    protected Path folder;

    static final class StartOnce implements BeforeAllCallback {
        @Override
        public void beforeAll(ExtensionContext context) throws IOException {
            if (server == null) {
                Path home = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "service");
                Fixtures.write(
                        home.resolve("contracts/sum.yaml"),
                        "criteria: [{id: sum, exact_match: {}}, {id: why, requirement: Explains.}]");
                provider = new FakeProvider();
                Closer closer = Closer.create();
                Runtime.getRuntime().addShutdownHook(new Thread(new FutureTask<>(() -> {
                    closer.close();
                    return closer;
                })));
                postgres = new RealPostgres();
                closer.register(postgres::close);
                RealRedis redis = new RealRedis();
                closer.register(redis::close);
                loadedClasses = home.resolve("classes.log");
                server = VenireProcess.launch(
                                home,
                                Fixtures.juries(provider, "max-attempts: 1") + postgres.configLine()
                                        + redis.configLine() + "contracts: contracts",
                                Map.of(
                                        "VENIRE_API_KEYS",
                                        KEY + ", " + OTHER_KEY,
                                        "JAVA_OPTS",
                                        Program.underTest().hotSpotOptions("-Xlog:class+load:file=classes.log")),
                                0)
                        .awaitListening();
                closer.register(server::close);
            }
        }
    }

    @BeforeEach
    void judgesVoteMet() {
        provider.answers(call -> verdict("MET"));
    }

    @AfterEach
    void nothingUnexpectedWasLogged() throws IOException {
        assertThat(server.significantLogLines()).allMatch(line -> line.contains("PostgreSQL"));
    }

    protected static GradeRequest request(String id, String submission) {
        return Fixtures.request("one", submission).toBuilder().setRequestId(id).build();
    }

    /** Starts a REST Assured request from a second caller. */
    protected static RequestSpecification givenOtherKey() {
        return RestSpec.given(server.port(), OTHER_KEY);
    }

    protected static void registerContract(String json) {
        server.given().body(json).when().post("/v1/contracts").then().statusCode(200);
    }

    protected static void eventually(ThrowingRunnable assertion) {
        await().atMost(TIMEOUT).pollInterval(Duration.ofMillis(50)).untilAsserted(assertion);
    }
}
