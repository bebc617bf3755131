package dev.venire.rubric.schema;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.protobuf.Struct;
import com.networknt.schema.Error;
import com.networknt.schema.Schema;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import java.util.List;
import java.util.Optional;

/** A valid JSON Schema that refers to nothing outside itself. It is immutable, and is shared between requests. */
public final class CompiledSchema {
    private static final int MAX_MESSAGE_LENGTH = 300;

    /** A part is a keyword, one of its entries or an instruction of a pattern. Each takes a few hundred bytes. */
    private static final int MAX_CACHED_PARTS = 120_000;

    private static final int SOURCE_BYTES_PER_PART = 64;

    /** An inline contract is compiled for every request, and compiling a schema costs far more than applying it. */
    private static final Cache<Struct, CompiledSchema> CACHE = CacheBuilder.newBuilder()
            .concurrencyLevel(1)
            .maximumWeight(MAX_CACHED_PARTS)
            .weigher((Struct source, CompiledSchema compiled) ->
                    1 + compiled.parts + source.getSerializedSize() / SOURCE_BYTES_PER_PART)
            .build();

    private final Schema schema;
    private final int parts;
    private final List<String> warnings;

    CompiledSchema(Schema schema, int parts, List<String> warnings) {
        this.schema = schema;
        this.parts = parts;
        this.warnings = warnings;
    }

    /** Compiles a schema, or throws an {@link InvalidInputException} with the path of the keyword at fault. */
    public static CompiledSchema of(Struct source) {
        CompiledSchema compiled = CACHE.getIfPresent(source);
        if (compiled == null) {
            compiled = SchemaCompiler.compile(source);
            CACHE.put(source, compiled);
        }
        return compiled;
    }

    /** The ways in which the schema passes more than its author is likely to expect. */
    public List<String> warnings() {
        return warnings;
    }

    /** Says why a text is not one JSON value that fits the schema. It is empty if the text is one. */
    public Optional<String> findProblem(String json) {
        try {
            JsonNode value = JsonValues.parse(json);
            List<Error> errors = Validation.run(schema, value, json.length());
            return errors.isEmpty()
                    ? Optional.empty()
                    : Optional.of(errors.stream()
                            .map(CompiledSchema::describe)
                            .distinct()
                            .collect(joining("; ")));
        } catch (InvalidInputException unreadable) {
            return Optional.of(unreadable.problem());
        }
    }

    private static String describe(Error error) {
        String pointer = error.getInstanceLocation().toString();
        return (pointer.isEmpty() ? "" : Excerpt.oneLine(pointer, MAX_MESSAGE_LENGTH) + ": ")
                + Excerpt.oneLine(error.getMessage(), MAX_MESSAGE_LENGTH);
    }
}
