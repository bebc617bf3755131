package dev.venire.rubric.schema;

import com.google.common.base.Suppliers;
import com.networknt.schema.Error;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SchemaRegistryConfig;
import com.networknt.schema.Specification;
import com.networknt.schema.SpecificationVersion;
import com.networknt.schema.dialect.Dialect;
import com.networknt.schema.keyword.AnnotationKeyword;
import com.networknt.schema.keyword.FormatKeyword;
import com.networknt.schema.keyword.Keyword;
import com.networknt.schema.keyword.NonValidationKeyword;
import com.networknt.schema.path.NodePath;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A version of JSON Schema: its keywords, and the meta-schema that says which values they take. */
final class Draft {
    /** Keywords that only describe. Beside the standard ones, these are what common generators of schemas write. */
    private static final List<String> ANNOTATIONS = List.of(
            "$comment",
            "contentEncoding",
            "contentMediaType",
            "deprecated",
            "discriminator",
            "enumNames",
            "example",
            "examples",
            "markdownDescription",
            "propertyOrdering",
            "readOnly",
            "writeOnly");

    /** The validator lists these among its keywords, but no standard does. */
    private static final Set<String> NOT_STANDARD = Set.of("true", "false", "notAllowed", "exampleSetFlag");

    private static final List<Draft> ALL =
            Arrays.stream(SpecificationVersion.values()).map(Draft::new).toList();

    static final Draft DEFAULT =
            named(SpecificationVersion.DRAFT_2020_12.getDialectId()).orElseThrow();

    private final Dialect standard;
    private final Map<String, Keyword> keywords;
    private final Supplier<Schema> metaSchema = Suppliers.memoize(this::loadMetaSchema);

    private Draft(SpecificationVersion version) {
        standard = Specification.getDialect(version);
        keywords = new HashMap<>(standard.getKeywords());
        ANNOTATIONS.forEach(name -> keywords.put(name, new AnnotationKeyword(name)));
        keywords.put("$defs", new NonValidationKeyword("$defs"));
        keywords.replace(EnumKeyword.NAME, new EnumKeyword());
        keywords.replace(UniqueItemsKeyword.NAME, new UniqueItemsKeyword());
        keywords.replace(PropertyNamesKeyword.NAME, new PropertyNamesKeyword());
        if (!standard.getIdKeyword().equals("id")) {
            keywords.remove("id");
        }
    }

    /** Finds the draft that a {@code $schema} names. The address is only compared, and never opened. */
    static Optional<Draft> named(String address) {
        String name = withoutDecoration(address);
        return name.equals("json-schema.org/schema")
                ? Optional.of(DEFAULT)
                : ALL.stream()
                        .filter(draft -> withoutDecoration(draft.id()).equals(name))
                        .findFirst();
    }

    static SchemaRegistryConfig.Builder settings() {
        return SchemaRegistryConfig.builder()
                .locale(Locale.ENGLISH)
                .losslessNarrowing(true)
                // Preloading follows references recursively, so a long chain of them would overflow the stack.
                .preloadSchema(false);
    }

    String id() {
        return standard.getId();
    }

    boolean hasKeyword(String name) {
        return keywords.containsKey(name) && !NOT_STANDARD.contains(name);
    }

    /** Finds the keyword that differs from this name only in case and punctuation, as {@code min_length} does. */
    Optional<String> keywordLike(String name) {
        return keywords.keySet().stream()
                .filter(known -> hasKeyword(known) && lettersOf(known).equals(lettersOf(name)))
                .findFirst();
    }

    /** Whether the meta-schema looks inside {@code $defs}. Older drafts lack it, but their users write it anyway. */
    boolean definesDefs() {
        return standard.getKeywords().containsKey("$defs");
    }

    /** The dialect that the validator is given. The listener is told of each keyword as it is compiled. */
    Dialect dialect(Consumer<BoundedValidator> listener) {
        return Dialect.builder(standard)
                .keywords(all -> keywords.forEach((name, keyword) -> all.put(
                        name, keyword instanceof FormatKeyword ? keyword : BoundedValidator.wrap(keyword, listener))))
                .formatKeywordFactory(formats -> StringFormats.keyword(listener))
                .unknownKeywordFactory((name, context) -> null)
                .build();
    }

    /** Throws if a keyword has a value that it does not take. Of several errors, the deepest is the most specific. */
    void checkValues(Subschema schema) {
        Validation.run(metaSchema.get(), schema.node(), Integer.MAX_VALUE).stream()
                .max(Comparator.comparingInt(
                        error -> error.getInstanceLocation().getNameCount()))
                .ifPresent(error -> {
                    throw new InvalidInputException(pathOf(error, schema), Excerpt.oneLine(error.getMessage(), 200));
                });
    }

    /** The validator's jar holds the meta-schemas, and its default loader reads nothing but the class path. */
    private Schema loadMetaSchema() {
        SchemaRegistryConfig settings =
                settings().formatAssertionsEnabled(false).build();
        return SchemaRegistry.withDialect(dialect(compiled -> {}), registry -> registry.schemaRegistryConfig(settings))
                .getSchema(SchemaLocation.of(id()));
    }

    private static String pathOf(Error error, Subschema schema) {
        NodePath location = error.getInstanceLocation();
        String path = schema.path();
        for (int i = 0; i < location.getNameCount(); i++) {
            path = Subschema.pathTo(path, location.getElement(i));
        }
        return path;
    }

    private static String withoutDecoration(String address) {
        return address.replaceAll("^https?://|#$", "");
    }

    private static String lettersOf(String name) {
        return name.replaceAll("[$_ -]", "").toLowerCase(Locale.ROOT);
    }
}
