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
 */
public final class YamlReader {
    /** The limit on the size of the tree, because aliases can expand a small file into a huge one. */
    private static final int MAX_NODES = 2_000_000;

    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;
    private static final Pattern NUMBER =
            Pattern.compile("0|-?[1-9]\\d{0,14}|-?(0|[1-9]\\d{0,14})\\.(0|\\d{0,14}[1-9])");

    private final Object source;
    private int nodeCount;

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
            JsonNode value = convert(entry.getValueNode(), depth + 1);
            if (key.getTag().equals(Tag.MERGE)) {
                (value.isArray() ? value : List.of(value)).forEach(merged::add);
            } else if (object.replace(key.getValue(), value) != null) {
                throw invalid(key, "duplicate key " + InvalidInputException.quote(key.getValue()));
            }
        }
        merged.forEach(defaults -> defaults.forEachEntry(object::putIfAbsent));
        return object;
    }

    private static JsonNode convertScalar(ScalarNode scalar) {
        String text = scalar.getValue();
        if (scalar.getTag().equals(Tag.NULL)) {
            return NODES.nullNode();
        } else if (scalar.isPlain() && (text.equals("true") || text.equals("false"))) {
            return NODES.booleanNode(text.equals("true"));
        } else if (scalar.isPlain() && NUMBER.matcher(text).matches()) {
            return text.contains(".") ? NODES.numberNode(new BigDecimal(text)) : NODES.numberNode(Long.parseLong(text));
        }
        return NODES.textNode(text);
    }

    private InvalidInputException invalid(Node node, String problem) {
        return new InvalidInputException(source + ":" + (node.getStartMark().getLine() + 1), problem);
    }
}
