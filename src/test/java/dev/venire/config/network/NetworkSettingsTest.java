package dev.venire.config.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.base.Splitter;
import dev.venire.app.engine.NetworkReport;
import dev.venire.app.engine.Setup;
import dev.venire.config.Configuration;
import dev.venire.config.ConfigurationFile;
import dev.venire.config.provider.ProviderSettings;
import dev.venire.support.files.YamlReader;
import dev.venire.support.input.InvalidInputException;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reads settings and variables, and connects to nothing. */
class NetworkSettingsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            base-url: []                                                 | base-url: must list at least one URL
            base-url: ['http://a/v1?k=secret', 'http://A:80/v1/?k=secret'] | base-url: lists http://A:80/v1/ twice
            base-url: ['http://a', 'b:8000']                             | base-url: must be a URL
            base-url: ['http://a', 'http://me:secret@b']                 | base-url: may not hold a password
            api-key-file: token, api-key-env: KEY                        | api-key-file: cannot be used together with
            headers: {'X-Key secret': b}                                 | headers: has a name that no header can have
            headers: {X-Key: "secret\\r\\nX: y"}                         | headers.X-Key: must be one line
            headers: {X-Key: [secret]}                                   | headers.X-Key: must be a single value
            headers: {X-Key: null}                                       | headers.X-Key: is required
            headers: {X-Key: '${A:-secret}'}                             | may use a variable only as ${NAME}
            headers: {X-Key: a, x-key: secret}                           | headers.x-key: is set twice
            headers: {Content-Length: 1}                                 | headers.Content-Length: cannot be set
            headers: {Proxy-Authorization: secret}                       | would reach the provider
            headers: '*secret'                                           | headers: must be a mapping
            proxy: off                                                   | proxy: must be none, or a URL
            proxy: 'https://me:secret@p'                                 | a proxy at https:// is not supported
            proxy: 'http://me:secret@p:99999'                            | proxy: must be a proxy's URL
            proxy: 'me:secret'                                           | proxy: must be a proxy's URL
            """)
    void aMistakeIsNamedWithoutItsSecret(String settings, String message) {
        assertThatThrownBy(() -> read(settings, Map.of()))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("secret");
    }

    @Test
    void variablesGiveListsAndHeaders() {
        ProviderSettings provider = provider(
                "headers: {X-Key: null}",
                Map.of(
                        "VENIRE_PROVIDERS_P_BASE_URL", "http://a/v1?x=1,2, https://b",
                        "VENIRE_PROVIDERS_P_HEADERS_X_KEY", "one"));
        ProviderSettings whole = provider("", Map.of("VENIRE_PROVIDERS_P_HEADERS", "{\"X-Key\": \"two\"}"));

        assertThat(provider.baseUrls()).map(URI::toString).containsExactly("http://a/v1?x=1,2", "https://b");
        assertThat(provider.headers().resolve(Map.of()).get("X-Key").reveal()).isEqualTo("one");
        assertThat(whole.headers().resolve(Map.of()).get("X-Key").reveal()).isEqualTo("two");
    }

    @Test
    void theIdentityIgnoresTheOrderOfServersAndHowTheyAreReached() {
        assertThat(identity("base-url: ['http://A/v1/'], headers: {X-Key: secret}, proxy: 'p:1'"))
                .isEqualTo(identity("base-url: 'http://A/v1/'"))
                .startsWith("[OPENAI, http://A/v1/, null, m,");
        assertThat(identity("base-url: ['http://a', 'http://b?api_key=secret']"))
                .isEqualTo(identity("base-url: ['http://b', 'http://a']"))
                .isNotEqualTo(identity("base-url: ['http://a', 'http://b?deployment=2']"));
    }

    @Test
    void noSecretIsPrinted() {
        String settings = "base-url: 'http://a?key=secret', headers: {X-Key: secret}, proxy: 'me:secret@p:1'";
        Setup setup = Setup.of(read(settings, Map.of()), Map.of());

        assertThat(setup.configuration() + " " + setup.access() + NetworkReport.of(setup))
                .doesNotContain("secret");
    }

    @ParameterizedTest
    @CsvSource({
        "api.openai.com, true",
        "eu.api.openai.com:443, true",
        "API.OpenAI.com, true",
        "myapi.openai.com, false",
        "api.openai.com.test, false"
    })
    void onlyOpenAisOwnHostsCountAsItsService(String host, boolean hosted) {
        assertThat(provider("base-url: 'https://" + host + "/v1'", Map.of()).isHostedByOpenAi())
                .isEqualTo(hosted);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            https://a.test          |      | HTTPS_PROXY=http://p:1/                 | http://p:1
            https://a.test          |      | https_proxy=p:2 HTTPS_PROXY=p:1         | http://p:2
            https://a.test          |      | https_proxy= ALL_PROXY=socks5h://my_p   | socks5://my_p:1080
            https://a.test          |      | HTTPS_PROXY=HTTP://me:a@b/#%@[fd00::1]  | http://[fd00::1]:80
            https://a.test          |      | HTTP_PROXY=p:1                          |
            http://a.test           |      | HTTP_PROXY=p:1 ALL_PROXY=ftp://p        |
            https://a.test          | none | HTTPS_PROXY=ftp://p                     |
            https://a.test          |      | HTTPS_PROXY=ftp://p NO_PROXY=a.test     |
            http://a.test           | q:3  | HTTPS_PROXY=p:1 NO_PROXY=*              | http://q:3
            https://127.8.0.1       | q:3  | HTTPS_PROXY=p:1                         |
            https://[::1]:8         |      | HTTPS_PROXY=p:1                         |
            https://LOCALHOST.      |      | HTTPS_PROXY=p:1                         |
            https://a.localhost     |      | HTTPS_PROXY=p:1                         |
            https://localhost.test  |      | HTTPS_PROXY=p:1                         | http://p:1
            """)
    void theProxyIsChosenForEachUrl(URI url, String setting, String variables, String expected) {
        Map<String, String> environment =
                Splitter.on(' ').withKeyValueSeparator('=').split(variables);
        ProxySetting proxy = provider(setting == null ? "" : "proxy: '" + setting + "'", Map.of())
                .proxy();

        assertThat(new ProxyRules(proxy, environment)
                        .proxyFor(url)
                        .map(Proxy::toString)
                        .orElse(null))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a.test          | *                       | true
            a.b.test        | x, B.test               | true
            b.test          | .b.test                 | true
            a.b.test        | *.b.test                | true
            ab.test         | b.test                  | false
            my_host:8443    | my_host:8443            | true
            a.test          | a.test:443              | true
            a.test          | a.test:80               | false
            10.1.2.3        | 10.1.2.3                | true
            10.1.2.3        | 2.3                     | false
            10.1.2.3        | <local> 10.0.0.0/15     | true
            10.2.2.3        | 10.0.0.0/15,10.0.0.0/x  | false
            [fd00::1]:8     | fd00::/8                | true
            [fd00::1]:8     | [fd00:0::1]:8           | true
            [fd00::1]       | fd00::2,0.0.0.0/0       | false
            """)
    void noProxyTakesDomainsAddressesRangesAndPorts(String host, String list, boolean exempt) {
        assertThat(NoProxyList.parse(list).contains(URI.create("https://" + host + "/v1")))
                .isEqualTo(exempt);
    }

    @Test
    void startUpSaysWhichProxyIsUsed() {
        Configuration mixed = read("base-url: ['https://a.test', 'http://b.test']", Map.of());
        Configuration local = read("base-url: 'http://localhost', proxy: 'p:1'", Map.of());

        assertThat(NetworkReport.of(Setup.of(mixed, Map.of("HTTPS_PROXY", "me:secret@p:1")))
                        .proxies())
                .containsExactly("provider p: calls to a.test:443 go through the proxy http://p:1 (from HTTPS_PROXY)");
        assertThat(NetworkReport.of(Setup.of(local, Map.of())).warnings())
                .singleElement()
                .asString()
                .contains("providers.p.proxy: is not used for a server on loopback");
        assertThatThrownBy(() -> Setup.of(mixed, Map.of("ALL_PROXY", "socks4://p")))
                .hasMessageStartingWith("ALL_PROXY: a proxy at socks4:// is not supported");
    }

    private static String identity(String settings) {
        return read(settings, Map.of()).judges().get("j").identity();
    }

    private static ProviderSettings provider(String settings, Map<String, String> environment) {
        return read(settings, environment).providers().get("p");
    }

    private static Configuration read(String settings, Map<String, String> environment) {
        String yaml = "providers: {p: {api: openai, " + settings + "}}\njudges: {j: {provider: p, model: m}}";
        return ConfigurationFile.read(Path.of("venire.yaml"), YamlReader.parse(yaml, "venire.yaml"), environment);
    }
}
