package dev.venire.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.support.input.Limits;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ConfigurationStreamTest {
    @Test
    void aPathStartsFromTheWorkingDirectoryInJsonAndInYaml() {
        assertThat(read("{\"contracts\": \"a/b\"}").contractsFolder()).isEqualTo(Path.of("a/b"));
        assertThat(read("{contracts: a/b}").contractsFolder()).isEqualTo(Path.of("a/b"));
    }

    @Test
    void everyJsonNumberStaysANumber() {
        Configuration configuration = read("""
                {"providers": {"p": {"api": "simulated"}},
                 "judges": {"j": {"provider": "p", "model": "m", "extra-body": {"min_p": 1e-05},
                                  "temperature": 0.6666666666666666, "price": {"input": 1e-07, "output": 1.0}}}}
                """);

        assertThat(configuration.judges().get("j").extraBody().get("min_p").doubleValue())
                .isEqualTo(0.00001);
    }

    @Test
    void aMistakeIsReportedWithItsPlace() {
        assertThatThrownBy(() -> read("{\"replicas\": 0}")).hasMessageStartingWith("config: replicas: ");
        assertThatThrownBy(() -> read("a: b\n c: d")).hasMessageStartingWith("config:2: malformed YAML");
        assertThatThrownBy(() -> read("contracts: é".getBytes(ISO_8859_1))).hasMessageEndingWith("save it as UTF-8");
        assertThatThrownBy(() -> read(new byte[Limits.MAX_MESSAGE_BYTES + 1]))
                .hasMessage("config: " + Limits.MESSAGE_TOO_LARGE);
    }

    private static Configuration read(String text) {
        return read(text.getBytes(UTF_8));
    }

    private static Configuration read(byte[] bytes) {
        return ConfigurationStream.read(new ByteArrayInputStream(bytes), Map.of());
    }
}
