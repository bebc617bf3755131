package dev.venire.support.files;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import java.io.StringReader;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * Reads YAML into a JSON tree. Anchors and merge keys are supported, and tags never construct Java objects.
 *
 * <p>An unquoted scalar becomes a number or a boolean only if it would be written back unchanged. So {@code Yes},
 * {@code 007} and {@code 1.10} stay the text that their author sees, and a numeric field parses that text itself.
 * The exception is a JSON Schema, where no field says which type it expects. There, {@code 1.10} is a number.
 */
public final class YamlReader {
    /** The limit on the size of the tree, because aliases can expand a small file into a huge one. */
    private static final int MAX_NODES = 2_000_000;

    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final Pattern NUMBER =
            Pattern.compile("0|-?[1-9]\\d{0,14}|-?(0|[1-9]\\d{0,14})\\.(0|\\d{0,14}[1-9])");

    private static final Pattern JSON_NUMBER =
            Pattern.compile("[-+]?((0|[1-9]\\d{0,399})(\\.\\d{0,400})?|\\.\\d{1,400})([eE][-+]?\\d{1,3})?");
    private static final Set<String> SCHEMA_KEYS = Set.of("json_schema", "jsonSchema");

    private final Object source;
    private int nodeCount;
    private boolean inSchema;

    private YamlReader(Object source) {
        this.source = source;
    }

    public static JsonNode read(Path file) {
        return parse(TextFile.read(file), file);
    }

    /** Parses YAML text, and names {@code source} in its errors. An empty document gives a missing node. */
    public static JsonNode parse(String text, Object source) {
        LoaderOptions options = new LoaderOptions();
        options.setNestingDepthLimit(Limits.MAX_NESTING);
        options.setCodePointLimit(Limits.MAX_MESSAGE_BYTES);
        options.setMaxAliasesForCollections(10_000);
        try {
            Node root = new Yaml(options).compose(new StringReader(text));
            return root == null ? MissingNode.getInstance() : new YamlReader(source).convert(root, 0);
        } catch (MarkedYAMLException e) {
            throw new InvalidInputException(
                    source + ":" + (e.getProblemMark().getLine() + 1),
                    "malformed YAML: " + Excerpt.oneLine(e.getProblem(), 200));
        } catch (YAMLException e) {
            throw new InvalidInputException(
                    source.toString(), "malformed YAML: " + Excerpt.oneLine(String.valueOf(e.getMessage()), 200));
        }
    }

    private JsonNode convert(Node node, int depth) {
        if (depth > Limits.MAX_NESTING || ++nodeCount > MAX_NODES) {
            throw invalid(node, "is nested too deeply, or has too many values once its aliases are expanded");
        }
        if (node instanceof MappingNode mapping) {
            return convertMapping(mapping, depth);
        }
        if (node instanceof SequenceNode sequence) {
            ArrayNode array = NODES.arrayNode();
            sequence.getValue().forEach(item -> array.add(convert(item, depth + 1)));
            return array;
        }
        return convertScalar((ScalarNode) node);
    }

    private JsonNode convertMapping(MappingNode mapping, int depth) {
        ObjectNode object = NODES.objectNode();
        List<JsonNode> merged = new ArrayList<>();
        for (NodeTuple entry : mapping.getValue()) {
            if (!(entry.getKeyNode() instanceof ScalarNode key)) {
                throw invalid(entry.getKeyNode(), "a key must be text");
            }
            boolean wasInSchema = inSchema;
            inSchema |= SCHEMA_KEYS.contains(key.getValue());
            JsonNode value = convert(entry.getValueNode(), depth + 1);
            inSchema = wasInSchema;
            if (key.getTag().equals(Tag.MERGE)) {
                (value.isArray() ? value : List.of(value)).forEach(merged::add);
            } else if (object.replace(key.getValue(), value) != null) {
                throw invalid(key, "duplicate key " + InvalidInputException.quote(key.getValue()));
            }
        }
        merged.forEach(defaults -> defaults.forEachEntry(object::putIfAbsent));
        return object;
    }

    private JsonNode convertScalar(ScalarNode scalar) {
        String text = scalar.getValue();
        if (scalar.getTag().equals(Tag.NULL)) {
            return NODES.nullNode();
        } else if (scalar.isPlain() && (text.equals("true") || text.equals("false"))) {
            return NODES.booleanNode(text.equals("true"));
        } else if (scalar.isPlain() && NUMBER.matcher(text).matches()) {
            return text.contains(".") ? NODES.numberNode(new BigDecimal(text)) : NODES.numberNode(Long.parseLong(text));
        } else if (scalar.isPlain() && inSchema) {
            return convertInSchema(text);
        }
        return NODES.textNode(text);
    }

    private static JsonNode convertInSchema(String text) {
        if (text.matches("True|TRUE|False|FALSE")) {
            return NODES.booleanNode(Boolean.parseBoolean(text));
        } else if (JSON_NUMBER.matcher(text).matches()) {
            BigDecimal number = new BigDecimal(text);
            return number.scale() == 0 ? NODES.numberNode(number.toBigInteger()) : NODES.numberNode(number);
        }
        return NODES.textNode(text);
    }

    private InvalidInputException invalid(Node node, String problem) {
        return new InvalidInputException(source + ":" + (node.getStartMark().getLine() + 1), problem);
    }
}
