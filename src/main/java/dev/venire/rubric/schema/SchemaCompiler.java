package dev.venire.rubric.schema;

import static dev.venire.support.input.InvalidInputException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Struct;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaException;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Compiles one schema. It is stricter than the standard, which ignores whatever it does not know. */
final class SchemaCompiler {
    /** A part is a keyword, or an entry of its list or object. */
    private static final int MAX_PARTS = 50_000;

    private static final int MAX_BYTES = 1024 * 1024;

    /** What a relative {@code $id} is resolved against. Nothing is ever loaded from it. */
    private static final SchemaLocation BASE = SchemaLocation.of("https://schema.invalid/");

    private static final Pattern COUNT_KEYWORD = Pattern.compile("(min|max)(Length|Items|Properties|Contains)");

    /** Stops the validator from compiling a schema that is too large. It would log any other kind of exception. */
    static final class TooLargeException extends SchemaException {
        private static final long serialVersionUID = 1L;

        TooLargeException() {
            super("has more than the limit of " + MAX_PARTS + " keywords and entries");
        }
    }

    private final Draft draft;
    private final References references = new References();
    private final SchemaPatterns patterns = new SchemaPatterns();
    private final Set<String> warnings = new LinkedHashSet<>();
    private int partCount;

    private SchemaCompiler(Draft draft) {
        this.draft = draft;
    }

    static CompiledSchema compile(Struct source) {
        if (source.getSerializedSize() > MAX_BYTES) {
            throw new InvalidInputException("", "is larger than the limit of 1 MiB");
        }
        Subschema root = new Subschema(JsonValues.of(source), "", "");
        return new SchemaCompiler(root.node().has("$schema") ? draftOf(root) : Draft.DEFAULT).compile(root);
    }

    private CompiledSchema compile(Subschema root) {
        draft.checkValues(root);
        check(root);
        warnIfUntyped(root.node());
        Schema schema = build(root.node());
        references.resolveAll();
        return new CompiledSchema(schema, partCount + patterns.instructionCount(), List.copyOf(warnings));
    }

    private void check(Subschema schema) {
        if (schema.keyword().equals("$defs") && !draft.definesDefs()) {
            draft.checkValues(schema);
        }
        if (schema.node() instanceof ObjectNode object) {
            object.forEachEntry((name, value) -> checkKeyword(schema, name, value));
            // The validator would take this for the address of a dialect to load.
            object.remove("$schema");
            references.add(schema);
            schema.children().forEach(this::check);
        }
    }

    private void checkKeyword(Subschema schema, String name, JsonNode value) {
        if (!draft.hasKeyword(name) && !name.startsWith("x-")) {
            throw schema.invalid(
                    name,
                    "is not a keyword of " + draft.id() + "; "
                            + draft.keywordLike(name)
                                    .map(known -> "was " + quote(known) + " meant?")
                                    .orElse("a name for your own use must start with x-"));
        } else if (name.equals("$schema") && !draftOf(schema).id().equals(draft.id())) {
            throw schema.invalid(name, "must name the same draft as the whole schema, " + draft.id());
        } else if (COUNT_KEYWORD.matcher(name).matches() && !value.canConvertToInt()) {
            throw schema.invalid(name, "must be at most " + Integer.MAX_VALUE);
        } else if (name.equals("pattern")) {
            patterns.compile(Subschema.pathTo(schema.path(), name), value.asText());
        } else if (name.equals("patternProperties")) {
            String path = Subschema.pathTo(schema.path(), name);
            value.forEachEntry((pattern, unused) -> patterns.compile(Subschema.pathTo(path, pattern), pattern));
        } else if (name.equals("format") && !StringFormats.isChecked(value.asText())) {
            warnings.add("the format " + quote(value.asText()) + " is not checked; the formats that are checked are "
                    + StringFormats.names());
        }
    }

    private void warnIfUntyped(JsonNode root) {
        if (Stream.of("type", "const", "enum", "$ref", "$dynamicRef", "allOf", "anyOf", "oneOf")
                .noneMatch(root::has)) {
            warnings.add("the schema has no `type`, so a bare value such as 0 may pass");
        }
    }

    private Schema build(JsonNode root) {
        SchemaRegistryConfig settings = Draft.settings()
                .formatAssertionsEnabled(true)
                .regularExpressionFactory(patterns)
                .build();
        try {
            return SchemaRegistry.withDialect(
                            draft.dialect(this::onCompiled),
                            registry -> registry.schemaRegistryConfig(settings)
                                    .schemaLoader(loader -> loader.allow(address -> false)))
                    .getSchema(BASE, root);
        } catch (SchemaException e) {
            throw new InvalidInputException("", Excerpt.oneLine(String.valueOf(e.getMessage()), 200));
        }
    }

    private void onCompiled(BoundedValidator validator) {
        references.add(validator);
        partCount += 1 + validator.argument().size();
        if (partCount > MAX_PARTS) {
            throw new TooLargeException();
        }
    }

    private static Draft draftOf(Subschema schema) {
        return Draft.named(schema.node().path("$schema").asText())
                .orElseThrow(() -> schema.invalid(
                        "$schema",
                        "must be the address of draft 4, 6, 7, 2019-09 or 2020-12, such as " + Draft.DEFAULT.id()
                                + "; no other is ever fetched"));
    }
}
