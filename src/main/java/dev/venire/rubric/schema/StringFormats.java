package dev.venire.rubric.schema;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toUnmodifiableMap;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.ExecutionContext;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaContext;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.format.Format;
import com.networknt.schema.format.Formats;
import com.networknt.schema.format.PatternFormat;
import com.networknt.schema.keyword.FormatKeyword;
import com.networknt.schema.keyword.KeywordValidator;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * The values of {@code format} that are checked. The validator checks formats with Java's own patterns, which overflow
 * the stack on a long text. So only the formats of short texts are taken, and a longer text does not pass.
 */
final class StringFormats {
    private static final int MAX_LENGTH = 255;
    private static final Set<String> SHORT =
            Set.of("date", "date-time", "duration", "email", "hostname", "ipv4", "ipv6", "time", "uuid");

    /** These are parsed without a pattern, in linear time. */
    private static final Set<String> OF_ANY_LENGTH = Set.of("uri", "uri-reference");

    private static final String TIME = "\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?([Zz]|[-+]\\d\\d:\\d\\d)";

    /** The validator checks the values in a time, but ignores whatever follows its offset. */
    private static final Map<String, Pattern> SHAPES =
            Map.of("time", Pattern.compile(TIME), "date-time", Pattern.compile("\\d{4}-\\d\\d-\\d\\d[Tt]" + TIME));

    private static final String ATOM = "[-\\w!#$%&'*+/=?^`{|}~]++";
    private static final String LABEL = "\\p{Alnum}++(-++\\p{Alnum}++)*+";

    /** The validator's own has a fixed list of top-level domains, which lacks {@code .test} and every newer one. */
    private static final Format EMAIL =
            PatternFormat.of("email", "%1$s(\\.%1$s)*+@%2$s(\\.%2$s)*+".formatted(ATOM, LABEL), null);

    private static final Map<String, Format> CHECKED = Formats.DEFAULT.stream()
            .map(format -> format.getName().equals(EMAIL.getName()) ? EMAIL : format)
            .filter(format -> SHORT.contains(format.getName()) || OF_ANY_LENGTH.contains(format.getName()))
            .collect(toUnmodifiableMap(
                    Format::getName, format -> SHORT.contains(format.getName()) ? new ShortFormat(format) : format));

    private record ShortFormat(Format format) implements Format {
        @Override
        public String getName() {
            return format.getName();
        }

        @Override
        public boolean matches(ExecutionContext context, SchemaContext schemaContext, String text) {
            Pattern shape = SHAPES.get(getName());
            return text.length() <= MAX_LENGTH
                    && (shape == null || shape.matcher(text).matches())
                    && format.matches(context, schemaContext, text);
        }
    }

    private StringFormats() {}

    static boolean isChecked(String name) {
        return CHECKED.containsKey(name);
    }

    static String names() {
        return CHECKED.keySet().stream().sorted().collect(joining(", "));
    }

    /** The validator takes only a subclass of its own for this keyword, so it cannot be wrapped as the others are. */
    static FormatKeyword keyword(Consumer<BoundedValidator> listener) {
        return new FormatKeyword(CHECKED) {
            @Override
            public KeywordValidator newValidator(
                    SchemaLocation location, JsonNode argument, Schema holder, SchemaContext context) {
                return BoundedValidator.of(
                        super.newValidator(location, argument, holder, context), holder, argument, listener);
            }
        };
    }
}
