package dev.venire.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.app.engine.Setup;
import dev.venire.grading.jury.Policy;
import dev.venire.support.input.InvalidInputException;
import dev.venire.testing.Fixtures;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests reading the configuration file, overrides from the environment, and the messages for mistakes. */
class ConfigurationFileTest {
    private static final String VALID = """
            providers:
              local: {api: openai, base-url: "http://my_host:8000/v1", timeout: 1.5s}
            judges:
              gpt-4.1: &judge {provider: local, model: 1.10}
              no: {<<: *judge, model: other}
            juries:
              compact: [gpt-4.1, no, gpt-4.1]
            policies:
              default: {jury: compact}
            """;

    @TempDir
    Path folder;

    @Test
    void namesThatLookLikeNumbersOrBooleansAreReadAsWritten() {
        Configuration configuration = load(VALID, Map.of());

        assertThat(configuration.providers().get("local").timeout()).isEqualTo(Duration.ofMillis(1500));
        assertThat(Policy.of(configuration.policies().get("default")).jury().seats())
                .extracting(seat -> seat.judge().model() + "#" + seat.sample())
                .containsExactly("1.10#0", "other#0", "1.10#1");
    }

    @Test
    void variablesOverrideTheFile() {
        Configuration configuration = load(
                VALID,
                Map.of(
                        "VENIRE_PROVIDERS_LOCAL_MAX_CONCURRENCY",
                        "7",
                        "VENIRE_JUDGES_GPT_4_1_MODEL",
                        "m",
                        "VENIRE_JURIES_COMPACT",
                        "no, no",
                        "VENIRE_PORT",
                        "tcp://x"));

        assertThat(configuration.providers().get("local").limits().maxConcurrency())
                .isEqualTo(7);
        assertThat(configuration.judges().get("gpt-4.1").model()).isEqualTo("m");
        assertThat(Policy.of(configuration.policies().get("default")).jury().seats())
                .hasSize(2);
        assertThatThrownBy(() -> load(VALID, Map.of("VENIRE_PROVIDERS_LOCAL_TIMOUT", "1s")))
                .hasMessage("VENIRE_PROVIDERS_LOCAL_TIMOUT: matches no setting of the configuration");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            timeout: 1.5s   | timout: 1s                        | providers.local.timout: unknown key 'timout' (known:
            timeout: 1.5s   | timeout: soon                     | providers.local.timeout: must be a time such as
            timeout: 1.5s   | max-concurrency: 0                | max-concurrency: must be a whole number of at least 1, not '0'
            timeout: 1.5s   | api-key-env: sk-secret            | api-key-env: must be the name of an environment variable
            timeout: 1.5s   | api: openai                       | venire.yaml:2: duplicate key 'api'
            api: openai     | api: opnai                        | providers.local.api: unknown value 'opnai'
            http://         | ftp://                            | providers.local.base-url: must be a URL
            http://         | http://user:secret@               | base-url: may not hold a password
            provider: local | provider: remote                  | judges.gpt-4.1.provider: unknown provider 'remote' (known: local)
            model: 1.10     | modle: m                          | judges.gpt-4.1.model: is required (found: provider, modle)
            model: other    | price: {input: 1}                 | judges.no.price.output: is required
            [gpt-4.1, no,   | [gpt-4.1, yes,                    | juries.compact: unknown judge 'yes'
            jury: compact   | jury: compact, escalate-to: big   | policies.default.escalate-to: unknown jury 'big'
            jury: compact   | jury: compact, escalate-below: 80 | escalate-below: must be a fraction from 0 to 1
            policies:       | polices:                          | polices: unknown key 'polices'
            juries:         | juries: [                         | malformed YAML
            """)
    void aMistakeIsReportedInOneLineWithItsLocation(String right, String wrong, String message) {
        assertThatThrownBy(() -> load(VALID.replace(right, wrong), Map.of()))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message)
                .hasMessageNotContainingAny("\n", "secret");
    }

    @ParameterizedTest
    @ValueSource(strings = {"host/abc", "host/99999999999", "host?db=x", "my_redis", "more@host"})
    void aRedisUrlThatTheClientCannotUseIsRefused(String end) {
        assertThatThrownBy(() -> load("redis: 'redis://:secret@" + end + "'", Map.of()))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("redis: ")
                .hasMessageNotContainingAny("\n", "secret");
    }

    @ParameterizedTest
    @ValueSource(strings = {VALID, "contracts: /etc"})
    void aFileInTheGradedFolderMayNameOnlySimulatedProviders(String yaml) {
        Path file = Fixtures.write(folder.resolve("venire.yaml"), yaml);

        assertThatThrownBy(() -> ConfigurationFile.find(null, folder, Map.of()))
                .hasMessageContaining("only simulated providers");
        assertThat(ConfigurationFile.find(null, folder, Map.of("VENIRE_CONFIG", file.toString())))
                .isEqualTo(ConfigurationFile.find(file, folder, Map.of()));
    }

    @Test
    void aMissingKeyIsFoundBeforeAnyCall() {
        Configuration configuration = load(VALID.replace("timeout: 1.5s", "api-key-env: LOCAL_KEY"), Map.of());

        assertThatThrownBy(() -> Setup.of(configuration, Map.of()))
                .hasMessage("providers.local.api-key-env: the variable LOCAL_KEY is not set");
    }

    @ParameterizedTest
    @ValueSource(strings = {"openrouter.yaml", "vllm.yaml", "quickstart/venire.yaml"})
    void theExamplesLoad(String name) {
        assertThat(ConfigurationFile.load(Path.of("examples", name), Map.of()).policies())
                .containsKey("default");
    }

    private Configuration load(String yaml, Map<String, String> environment) {
        return ConfigurationFile.load(Fixtures.write(folder.resolve("venire.yaml"), yaml), environment);
    }
}
