package dev.venire.fuzz;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.support.files.YamlReader;
import dev.venire.testing.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The seed inputs of each fuzz target. They include one of each kind of input that has exposed a bug. */
public final class Seeds {
    private Seeds() {}

    static Map<String, List<String>> all() throws IOException {
        Map<String, List<String>> seeds = new LinkedHashMap<>();
        YamlReader.parse(Files.readString(Path.of("src/test/resources/fuzz-seeds.yaml")), "seeds")
                .forEachEntry((target, inputs) -> seeds.put(
                        target, inputs.valueStream().map(JsonNode::asText).toList()));
        return seeds;
    }

    /** Writes a folder of files for each target, for Jazzer. */
    public static void main(String[] arguments) throws IOException {
        all().forEach((target, inputs) -> inputs.forEach(
                input -> Fixtures.write(Path.of(arguments[0], target, "seed" + inputs.indexOf(input)), input)));
    }
}
