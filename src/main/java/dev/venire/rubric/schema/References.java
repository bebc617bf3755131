package dev.venire.rubric.schema;

import static dev.venire.support.input.InvalidInputException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.support.input.InvalidInputException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Resolves all of a schema's references when it is compiled, where the validator would wait for an output that reaches
 * them. It refuses a reference that leads outside the schema, and references that loop or multiply without moving on
 * to a part of the value. Such a schema would fail every submission, and a mistake must not look like a score.
 */
final class References {
    private static final List<String> KEYWORDS = List.of("$ref", "$dynamicRef", "$recursiveRef");
    private static final int MAX_SCHEMAS_PER_VALUE = 10_000;
    private static final int MAX_CHAIN_LENGTH = 100;

    /** All that applying one subschema to a value applies to that same value, itself included. */
    private record Expansion(int schemas, int chainLength) {}

    private final List<Subschema> inOrder = new ArrayList<>();
    private final IdentityHashMap<JsonNode, Subschema> subschemas = new IdentityHashMap<>();
    private final Queue<BoundedValidator> unresolved = new ArrayDeque<>();

    /** The subschema that each reference leads to, by the node of the reference's text. */
    private final IdentityHashMap<JsonNode, JsonNode> targets = new IdentityHashMap<>();

    /** An expansion is empty while it is being measured, so meeting an empty one means a loop. */
    private final IdentityHashMap<JsonNode, Optional<Expansion>> expansions = new IdentityHashMap<>();

    void add(Subschema schema) {
        inOrder.add(schema);
        subschemas.put(schema.node(), schema);
    }

    void add(BoundedValidator validator) {
        if (KEYWORDS.contains(validator.getKeyword())) {
            unresolved.add(validator);
        }
    }

    void resolveAll() {
        // Resolving a reference may compile its target, which adds that target's references to the queue.
        while (!unresolved.isEmpty()) {
            resolve(unresolved.remove());
        }
        inOrder.forEach(this::checkUnusedReferences);
        inOrder.forEach(schema -> expand(schema, 1));
    }

    private void resolve(BoundedValidator reference) {
        Subschema holder = subschemas.get(reference.holder());
        if (holder != null) {
            JsonNode target = targetOf(reference);
            if (target == null || !(target.isBoolean() || subschemas.containsKey(target))) {
                throw leadsOutside(holder, reference.getKeyword());
            }
            targets.put(holder.node().get(reference.getKeyword()), target);
        }
    }

    /** The validator never compiles some places, such as a {@code then} without an {@code if}. */
    private void checkUnusedReferences(Subschema schema) {
        for (String keyword : KEYWORDS) {
            JsonNode address = schema.node().get(keyword);
            if (address != null
                    && !targets.containsKey(address)
                    && !address.asText().startsWith("#")) {
                throw leadsOutside(schema, keyword);
            }
        }
    }

    private Expansion expand(Subschema schema, int depth) {
        Optional<Expansion> known = expansions.putIfAbsent(schema.node(), Optional.empty());
        if (known != null) {
            return known.orElseThrow(
                    () -> new InvalidInputException(schema.path(), "refers to itself for the same value, without end"));
        } else if (depth > MAX_CHAIN_LENGTH) {
            throw chainTooLong(schema);
        }
        int schemas = 1;
        int chainLength = 1;
        for (Subschema next : appliedInPlace(schema)) {
            Expansion expansion = expand(next, depth + 1);
            schemas += expansion.schemas();
            chainLength = Math.max(chainLength, 1 + expansion.chainLength());
            if (schemas > MAX_SCHEMAS_PER_VALUE) {
                throw new InvalidInputException(
                        schema.path(), "applies more than " + MAX_SCHEMAS_PER_VALUE + " schemas to one value");
            } else if (chainLength > MAX_CHAIN_LENGTH) {
                throw chainTooLong(schema);
            }
        }
        Expansion expansion = new Expansion(schemas, chainLength);
        expansions.put(schema.node(), Optional.of(expansion));
        return expansion;
    }

    private List<Subschema> appliedInPlace(Subschema schema) {
        List<Subschema> applied = new ArrayList<>(
                schema.children().stream().filter(Subschema::appliesInPlace).toList());
        for (String keyword : KEYWORDS) {
            Subschema target = subschemas.get(targets.get(schema.node().get(keyword)));
            if (target != null) {
                applied.add(target);
            }
        }
        return applied;
    }

    private static @Nullable JsonNode targetOf(BoundedValidator reference) {
        try {
            return reference.target().getSchemaNode();
        } catch (SchemaCompiler.TooLargeException e) {
            throw new InvalidInputException("", String.valueOf(e.getMessage()));
        } catch (RuntimeException notFound) {
            // The validator throws many kinds of exception here, depending on how the address is malformed.
            return null;
        }
    }

    private static InvalidInputException leadsOutside(Subschema holder, String keyword) {
        return holder.invalid(
                keyword,
                quote(holder.node().path(keyword).asText())
                        + " is not a part of this schema; nothing is ever fetched, so put it under $defs");
    }

    private static InvalidInputException chainTooLong(Subschema schema) {
        return new InvalidInputException(
                schema.path(), "is in a chain of more than " + MAX_CHAIN_LENGTH + " schemas for one value");
    }
}
