package dev.venire.app.deployment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.Certificate;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.ForwardProxy;
import dev.venire.testing.PrivateAuthority;
import dev.venire.testing.RealPostgres;
import dev.venire.testing.RealRedis;
import dev.venire.testing.VenireProcess;
import dev.venire.v1.Grade;
import io.vertx.core.net.NetServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** TLS from the server to providers, Redis and PostgreSQL. */
class OutboundTlsIT {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final String VENIRE_SESSIONS =
            "pg_stat_activity join pg_stat_ssl using (pid) where application_name = 'venire'";

    @TempDir
    Path folder;

    @AutoClose
    private final FakeProvider provider = new FakeProvider();

    @AutoClose
    private final RealPostgres postgres = new RealPostgres();

    private Certificate certificate;

    @BeforeEach
    void generateCertificate() throws Exception {
        certificate = Certificate.generateIn(folder);
    }

    @Test
    void allThreeAreCheckedAgainstTheTrustedAuthorities() throws Exception {
        postgres.enableTls(certificate);
        PrivateAuthority authority = PrivateAuthority.createIn(folder);
        NetServer farProvider = authority.issue("judge.test", 1).startTlsProxy(provider.port());
        Files.writeString(folder.resolve("token"), "the-token\n");
        try (RealRedis redis = new RealRedis();
                ForwardProxy proxy = new ForwardProxy(farProvider.actualPort())) {
            NetServer secureProvider = certificate.startTlsProxy(provider.port());
            NetServer secureRedis = certificate.startTlsProxy(redis.port());
            String yaml = """
                    providers:
                      named: {api: openai, base-url: "https://localhost:%1$d/v1"}
                      misnamed: {api: openai, base-url: "https://127.0.0.1:%1$d/v1", max-attempts: 1}
                      far: {api: openai, base-url: "https://judge.test/v1", api-key-file: token}
                    judges:
                      a: {provider: named, model: a}
                      b: {provider: misnamed, model: b}
                      c: {provider: far, model: c}
                    juries: {a: [a], b: [b], c: [c]}
                    policies: {named: {jury: a}, misnamed: {jury: b}, far: {jury: c}}
                    redis: rediss://localhost:%2$d
                    """.formatted(secureProvider.actualPort(), secureRedis.actualPort());
            Map<String, String> environment = Map.ofEntries(
                    Map.entry("JAVA_OPTS", certificate.javaOptions()),
                    Map.entry("SSL_CERT_FILE", authority.file().toString()),
                    Map.entry("https_proxy", "http://me:a-password@" + proxy.address()),
                    Map.entry("no_proxy", "other.test"));
            try (VenireProcess server = VenireProcess.launch(
                            folder, yaml + database("localhost", "sslmode=verify-full"), environment, 0)
                    .awaitListening()) {
                assertThat(grade(server, "named").getPassed()).isTrue();
                assertThat(grade(server, "misnamed").getStatus()).isEqualTo(Grade.Status.INCOMPLETE);
                assertThat(provider.calls).hasValue(1);
                assertThat(grade(server, "far").getPassed()).isTrue();
                assertThat(provider.received().get(1).headers().get("authorization"))
                        .isEqualTo("Bearer the-token");
                assertThat(server.log())
                        .contains("calls to judge.test:443 go through the proxy http://" + proxy.address())
                        .doesNotContain("a-password");
                assertThat(postgres.count(VENIRE_SESSIONS + " and ssl")).isPositive();
                await().atMost(TIMEOUT).until(() -> redis.timesCalled("eval") > 0);
            } finally {
                secureProvider.close();
                secureRedis.close();
                farProvider.close();
            }
        }
    }

    @Test
    void theDatabaseIsCheckedAgainstItsRootCertificate() throws Exception {
        postgres.enableTls(certificate);
        String root = "&sslrootcert=" + certificate.file();
        try (VenireProcess server = serve(database("127.0.0.1", "sslmode=verify-ca" + root))) {
            assertThat(grade(server, "one").getPassed()).isTrue();
            assertThat(postgres.count(VENIRE_SESSIONS + " and ssl")).isPositive();
        }
        Certificate other = Certificate.generateIn(Files.createDirectory(folder.resolve("other")));
        try (VenireProcess untrusted = VenireProcess.launch(
                        folder, database("localhost", "sslmode=require&sslrootcert=" + other.file()), Map.of(), 0);
                VenireProcess misnamed = VenireProcess.launch(
                        folder, database("127.0.0.1", "sslmode=verify-full" + root), Map.of(), 0)) {
            assertThat(untrusted.result().err()).startsWith("venire: postgres: cannot be used");
            assertThat(misnamed.result().err())
                    .startsWith("venire: postgres: cannot be used")
                    .contains("127.0.0.1");
        }
    }

    @Test
    void preferLeavesNoSocketBehindAndTakesTlsOnceItIsOffered() throws Exception {
        try (VenireProcess server = serve(postgres.configLine())) {
            assertThat(grade(server, "one").getPassed()).isTrue();

            // A leaked socket would leave a PostgreSQL child process with no session. Two other differences cancel out:
            // the statistics collector is a child with no session, and the counting session is not among the children.
            await().atMost(TIMEOUT)
                    .untilAsserted(
                            () -> assertThat(postgres.process().children().count())
                                    .isLessThanOrEqualTo(postgres.count("pg_stat_activity")));

            postgres.enableTls(certificate);
            postgres.execute("select pg_terminate_backend(pid) from " + VENIRE_SESSIONS);
            await().atMost(TIMEOUT).until(() -> postgres.count(VENIRE_SESSIONS + " and ssl") > 0);
        }
    }

    private VenireProcess serve(String database) throws Exception {
        return VenireProcess.serve(folder, Fixtures.juries(provider, "") + database);
    }

    private String database(String host, String query) {
        return "postgres: postgresql://postgres@%s:%d/postgres?%s\n".formatted(host, postgres.port(), query);
    }

    private static Grade grade(VenireProcess server, String policy) throws Exception {
        return server.postMessage(
                "/v1/grade", Fixtures.json(Fixtures.request(policy, "text")), Grade.getDefaultInstance());
    }
}
