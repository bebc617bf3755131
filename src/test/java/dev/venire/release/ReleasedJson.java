package dev.venire.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;

/** Compares JSON with a release's. It is not read by Venire's own parser, which could hide a fault on both sides. */
final class ReleasedJson {
    private static final ObjectMapper MAPPER = new ObjectMapper();

    /** The last digits of a logarithm may differ from one JVM to another. */
    private static final double TOLERANCE = 1e-9;

    private ReleasedJson() {}

    /** Reads one JSON value, or NDJSON, as an array of the values. */
    static ArrayNode parse(String text) throws IOException {
        return MAPPER.createArrayNode()
                .addAll(MAPPER.readerFor(JsonNode.class)
                        .<JsonNode>readValues(MAPPER.createParser(text))
                        .readAll());
    }

    static ArrayNode read(Path file) throws IOException {
        return parse(Files.readString(file));
    }

    /** Every released field must have the released value, unless it is ignored. An object may have gained fields. */
    static void assertMatches(String path, JsonNode actual, JsonNode released, Set<String> ignored) {
        assertThat(actual.getNodeType()).as("%s: %s", path, actual).isEqualTo(released.getNodeType());
        if (released.isObject()) {
            for (Map.Entry<String, JsonNode> field : released.properties()) {
                if (!ignored.contains(field.getKey())) {
                    assertMatches(path + "." + field.getKey(), actual.path(field.getKey()), field.getValue(), ignored);
                }
            }
        } else if (released.isArray()) {
            assertThat(actual).as(path).hasSameSizeAs(released);
            for (int i = 0; i < released.size(); i++) {
                assertMatches(path + "[" + i + "]", actual.get(i), released.get(i), ignored);
            }
        } else if (released.isNumber()) {
            assertThat(actual.asDouble()).as(path).isCloseTo(released.asDouble(), within(TOLERANCE));
        } else {
            assertThat(actual.asText()).as(path).isEqualTo(released.asText());
        }
    }
}
