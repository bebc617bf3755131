package dev.venire.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Splitter;
import dev.venire.config.Configuration;
import dev.venire.config.ConfigurationFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Every released setting is still read. This runs in process, since it loads over a hundred configurations. */
@ParameterizedClass
@MethodSource(Release.ALL)
class ReleasedSettingsTest {
    /** The first values of all the settings make one valid configuration, and none of them is a default. */
    private record Setting(String key, String variable, List<String> values) {}

    private final Release release;
    private final List<Setting> settings;

    ReleasedSettingsTest(Release release) throws IOException {
        this.release = release;
        this.settings = release.lines("names/settings.txt").stream()
                .map(Splitter.on(' ')::splitToList)
                .map(words -> new Setting(words.get(0), words.get(1), words.subList(2, words.size())))
                .toList();
    }

    @Test
    void everyKeyTakesEveryReleasedValue() {
        for (Setting setting : settings) {
            for (String value : setting.values()) {
                Map<String, String> keys = everyKey();
                keys.put(setting.key(), value);

                assertThatCode(() -> load(keys, Map.of()))
                        .as("%s: %s", setting.key(), value)
                        .doesNotThrowAnyException();
            }
        }
    }

    @Test
    void everyVariableHasTheEffectOfItsKey() {
        Map<String, String> keys = everyKey();
        Map<String, String> variables = new HashMap<>();
        // Each key stays, with no value, since a variable cannot add a provider, a judge or a policy.
        settings.forEach(setting -> variables.put(setting.variable(), keys.put(setting.key(), null)));

        assertThat(load(keys, variables)).usingRecursiveComparison().isEqualTo(load(everyKey(), Map.of()));
    }

    /** These variables stand for no key. The tests of each program show what they do. */
    @Test
    void everyOtherVariableIsStillNamedInItsProgramsCode() throws IOException {
        for (String line : release.lines("names/variables.txt")) {
            List<String> words = Splitter.on(' ').splitToList(line);
            Pattern use = Pattern.compile("\"" + words.get(1) + "\"|\\$\\{" + words.get(1) + ":");
            try (Stream<Path> entries = Files.walk(Path.of(words.get(0)))) {
                boolean found = false;
                for (Path file : entries.filter(ReleasedSettingsTest::isSource).toList()) {
                    found = found || use.matcher(Files.readString(file)).find();
                }
                assertThat(found).as(line).isTrue();
            }
        }
    }

    private static boolean isSource(Path file) {
        return Files.isRegularFile(file) && file.getFileName().toString().matches("venire|.*\\.(java|py)");
    }

    private Map<String, String> everyKey() {
        Map<String, String> keys = new HashMap<>();
        settings.forEach(setting -> keys.put(setting.key(), setting.values().get(0)));
        return keys;
    }

    private Configuration load(Map<String, String> keys, Map<String, String> environment) {
        ObjectNode document = JsonNodeFactory.instance.objectNode();
        keys.forEach((key, value) -> {
            List<String> path = Splitter.on('.').splitToList(key);
            ObjectNode section = document;
            for (String name : path.subList(0, path.size() - 1)) {
                section = section.withObjectProperty(name);
            }
            section.put(path.get(path.size() - 1), value);
        });
        return ConfigurationFile.read(release.file("venire.yaml"), document, environment);
    }
}
