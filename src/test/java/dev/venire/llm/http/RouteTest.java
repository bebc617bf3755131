package dev.venire.llm.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.app.engine.NetworkReport;
import dev.venire.testing.Certificate;
import dev.venire.testing.FakeProvider;
import dev.venire.testing.Fixtures;
import dev.venire.testing.ForwardProxy;
import dev.venire.testing.NetworkTestBase;
import dev.venire.testing.PrivateAuthority;
import dev.venire.v1.Failure;
import dev.venire.v1.Failure.Kind;
import io.vertx.core.Future;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.PemKeyCertOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Proxies, TLS and redirects. Only the test's own proxy is ever asked for {@code judge.test}. */
class RouteTest extends NetworkTestBase {
    private static final String URL = "https://judge.test/v1";
    /** {@code me:p@ss w+rd}, in a URL and in Base64. */
    private static final String LOGIN = "me:p%40ss%20w+rd";

    private static final String BASIC = "Basic bWU6cEBzcyB3K3Jk";

    @TempDir
    static Path certificates;

    private static PrivateAuthority authority;
    private static Certificate valid;

    private final List<AutoCloseable> servers = new ArrayList<>();

    @BeforeAll
    static void issueCertificates() throws Exception {
        authority = PrivateAuthority.createIn(certificates);
        valid = authority.issue("judge.test", 1);
    }

    @AfterEach
    void stopServers() throws Exception {
        for (AutoCloseable server : servers) {
            server.close();
        }
    }

    @Test
    void aTunnelGivesTheLoginToTheProxyAndTheKeyToTheProvider() {
        ForwardProxy proxy = proxyTo(valid);
        start(URL, "api-key-env: KEY, headers: {X-Team: blue}", environment(proxy.address()));

        assertThat(nextFailure().getMessage()).isEmpty();
        assertThat(proxy.received).singleElement().satisfies(connect -> {
            assertThat(connect.target()).isEqualTo("judge.test:443");
            assertThat(connect.headers().names()).containsExactlyInAnyOrder("host", "proxy-authorization");
            assertThat(connect.headers().get("proxy-authorization")).isEqualTo(BASIC);
        });
        assertThat(provider.received().get(0).headers().get("authorization")).isEqualTo("Bearer " + KEY);
        assertThat(provider.received().get(0).headers().get("proxy-authorization"))
                .isNull();
    }

    @Test
    void aForwardedCallCarriesTheLoginOnce() {
        start("http://judge.test/v1", "proxy: 'http://" + LOGIN + "@127.0.0.1:" + provider.port() + "'", Map.of());
        nextFailure();
        nextFailure();

        assertThat(provider.received()).hasSize(2).allSatisfy(call -> {
            assertThat(call.uri()).isEqualTo("http://judge.test/v1/chat/completions");
            assertThat(call.headers().getAll("proxy-authorization")).containsExactly(BASIC);
        });
    }

    @ParameterizedTest
    @CsvSource({
        "https, 407, true, Check the user and password",
        "https, 403, true, Have the proxy allow that host",
        "https, 502, false, 502 Bad Gateway",
        "http, 407, true, Check the user and password",
        "http, 502, false, HTTP 502"
    })
    void aProxysRefusalNamesIt(String scheme, int status, boolean setupIsCause, String words) {
        ForwardProxy proxy = proxyTo(valid);
        proxy.refuseWith(status);
        start(scheme + "://judge.test/v1", "proxy: '" + LOGIN + "@" + proxy.address() + "'", Map.of());

        Failure failure = nextFailure();

        assertThat(failure.getMessage())
                .contains("the proxy http://" + proxy.address(), words)
                .doesNotContain("w+rd");
        assertThat(failure.getSetupIsCause()).isEqualTo(setupIsCause);
        assertThat(proxy.received.size() == 1).as("tried only once").isEqualTo(setupIsCause);
    }

    @Test
    void aProxyThatIsDownIsNamed() {
        ForwardProxy proxy = new ForwardProxy(provider.port());
        String address = proxy.address();
        proxy.close();
        start(URL, "", environment(address));

        Failure failure = nextFailure();

        assertThat(failure.getKind()).isEqualTo(Kind.OUTAGE);
        assertThat(failure.getMessage()).contains("the proxy http://" + address + " cannot be reached");
    }

    @Test
    void anUnknownAuthorityIsNamedWithItsRemedy() {
        ForwardProxy proxy = proxyTo(valid);
        start(URL, "", Map.of("HTTPS_PROXY", proxy.address()));

        assertFailsOnce(proxy, "unknown authority. If providers.fake.base-url is right, set SSL_CERT_FILE");
    }

    @ParameterizedTest
    @CsvSource({"other.test, 1, is for another name", "judge.test, -1, has expired"})
    void aPrivateAuthorityExcusesNoBadCertificate(String host, int days, String words) throws Exception {
        ForwardProxy proxy = proxyTo(authority.issue(host, days));
        start(URL, "", environment(proxy.address()));

        assertFailsOnce(proxy, words);
    }

    @Test
    void aPlainPortIsNamed() {
        NetServer plain = listen(FakeProvider.VERTX
                .createNetServer()
                .connectHandler(socket -> socket.handler(hello -> socket.write("HTTP/1.1 400 Bad Request\r\n\r\n"))));
        ForwardProxy proxy = proxyTo(plain.actualPort());
        start(URL, "", environment(proxy.address()));

        assertFailsOnce(proxy, "start providers.fake.base-url with http://");
    }

    @ParameterizedTest
    @ValueSource(strings = {"judge.test", "gateway"})
    void theServersNameIsSentInTheHandshake(String host) throws Exception {
        Certificate certificate = authority.issue(host, 2);
        PemKeyCertOptions pair = new PemKeyCertOptions()
                .setCertPath(certificate.file().toString())
                .setKeyPath(certificate.key().toString());
        List<String> names = new CopyOnWriteArrayList<>();
        NetServer server = listen(FakeProvider.VERTX
                .createNetServer(
                        new NetServerOptions().setSsl(true).setSni(true).setKeyCertOptions(pair))
                .connectHandler(socket -> {
                    names.add(socket.indicatedServerName());
                    socket.handler(request -> socket.close());
                }));
        start(
                "https://" + host + "/v1",
                "",
                environment(proxyTo(server.actualPort()).address()));
        nextFailure();

        assertThat(names).containsOnly(host);
    }

    @Test
    void anAuthorityIsFoundInAFolderAndInAnUntidyBundle() throws Exception {
        String bundle = "# Ours\n" + Files.readString(valid.key())
                + "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n"
                + Files.readString(authority.file()).indent(2).replace("\n", "\r\n");
        Path file =
                Fixtures.write(Files.createDirectory(folder.resolve("certs")).resolve("ours.crt"), bundle);
        String proxy = proxyTo(valid).address();

        start(URL, "", Map.of("HTTPS_PROXY", proxy, "SSL_CERT_FILE", file.toString()));
        assertThat(nextFailure().getMessage()).isEmpty();
        start(
                URL,
                "",
                Map.of("HTTPS_PROXY", proxy, "SSL_CERT_DIR", file.getParent().toString()));
        assertThat(nextFailure().getMessage()).isEmpty();
        assertThat(warningsOf(file)).singleElement().asString().contains("1 of its 2 certificates cannot be read");
    }

    @Test
    void aBundleThatAddsNothingGivesAWarning() {
        assertThat(warningsOf(folder.resolve("absent.pem")))
                .singleElement()
                .asString()
                .contains("SSL_CERT_FILE", "absent.pem: no such file");
        assertThat(warningsOf(valid.key())).singleElement().asString().contains("holds no PEM certificate");
    }

    @ParameterizedTest
    @ValueSource(ints = {301, 302, 303, 307, 308})
    void aRedirectIsNamedAndNotFollowed(int status) {
        try (FakeProvider other = new FakeProvider()) {
            String location = other.url().replace("//", "//me:hidden@") + "/chat?key=hidden";
            provider.answersInOrder(FakeProvider.httpResponse(status, "Moved").header("Location", location));
            start(provider.url(), "", Map.of());

            Failure failure = nextFailure();

            assertThat(failure.getSetupIsCause()).isTrue();
            assertThat(failure.getMessage())
                    .contains("HTTP " + status + " redirects to " + other.url() + "/chat,")
                    .endsWith("change providers.fake.base-url to match.");
            assertThat(provider.calls).hasValue(1);
            assertThat(other.calls).hasValue(0);
        }
    }

    @Test
    void aRelativeRedirectIsShownWhole() {
        provider.answersInOrder(FakeProvider.httpResponse(307, "").header("Location", "/v2/chat"));
        start(provider.url(), "", Map.of());

        assertThat(nextFailure().getMessage()).contains(provider.url().replace("/v1", "/v2/chat"));
    }

    private void assertFailsOnce(ForwardProxy proxy, String words) {
        Failure failure = nextFailure();

        assertThat(failure.getMessage()).contains("TLS to judge.test:443", words);
        assertThat(failure.getSetupIsCause()).isTrue();
        assertThat(proxy.received).hasSize(1);
        assertThat(provider.calls).hasValue(0);
    }

    private List<String> warningsOf(Path bundle) {
        return NetworkReport.of(setup(URL, "", Map.of("SSL_CERT_FILE", bundle.toString())))
                .warnings();
    }

    private static Map<String, String> environment(String proxy) {
        return Map.of(
                "HTTPS_PROXY",
                "http://" + LOGIN + "@" + proxy,
                "SSL_CERT_FILE",
                authority.file().toString(),
                "KEY",
                KEY);
    }

    private NetServer listen(NetServer server) {
        servers.add(server::close);
        Future<NetServer> listening = server.listen(0, "127.0.0.1");
        return listening.toCompletionStage().toCompletableFuture().join();
    }

    private ForwardProxy proxyTo(Certificate certificate) {
        NetServer secureProvider = certificate.startTlsProxy(provider.port());
        servers.add(secureProvider::close);
        return proxyTo(secureProvider.actualPort());
    }

    private ForwardProxy proxyTo(int port) {
        ForwardProxy proxy = new ForwardProxy(port);
        servers.add(proxy);
        return proxy;
    }
}
