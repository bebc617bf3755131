package dev.venire.rubric.schema;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * A schema, or one of the schemas inside it.
 *
 * @param path where it is, for errors
 * @param keyword the keyword that it is under, which is empty for the root
 */
record Subschema(JsonNode node, String path, String keyword) {
    private static final Set<String> WITH_SCHEMAS = Set.of(
            "additionalItems",
            "additionalProperties",
            "allOf",
            "anyOf",
            "contains",
            "contentSchema",
            "else",
            "if",
            "items",
            "not",
            "oneOf",
            "prefixItems",
            "propertyNames",
            "then",
            "unevaluatedItems",
            "unevaluatedProperties");
    private static final Set<String> WITH_NAMED_SCHEMAS =
            Set.of("$defs", "definitions", "dependencies", "dependentSchemas", "patternProperties", "properties");
    private static final Set<String> IN_PLACE =
            Set.of("allOf", "anyOf", "dependencies", "dependentSchemas", "else", "if", "not", "oneOf", "then");

    /** Extends a path by a key, or by an index if the step is an integer. */
    static String pathTo(String path, Object step) {
        return step instanceof Integer
                ? path + "[" + step + "]"
                : (path.isEmpty() ? "" : path + ".") + Excerpt.oneLine(step.toString(), 80);
    }

    /** Whether it applies to the same value as its parent does, and not to a part of that value. */
    boolean appliesInPlace() {
        return IN_PLACE.contains(keyword);
    }

    List<Subschema> children() {
        List<Subschema> children = new ArrayList<>();
        node.forEachEntry((name, value) -> {
            if (WITH_NAMED_SCHEMAS.contains(name)) {
                value.forEachEntry((key, child) ->
                        children.add(new Subschema(child, pathTo(pathTo(path, name), key), name)));
            } else if (WITH_SCHEMAS.contains(name) && value.isArray()) {
                for (int i = 0; i < value.size(); i++) {
                    children.add(new Subschema(value.get(i), pathTo(pathTo(path, name), i), name));
                }
            } else if (WITH_SCHEMAS.contains(name)) {
                children.add(new Subschema(value, pathTo(path, name), name));
            }
        });
        return children;
    }

    InvalidInputException invalid(String name, String problem) {
        return new InvalidInputException(pathTo(path, name), problem);
    }
}
