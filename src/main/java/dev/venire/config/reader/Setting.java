package dev.venire.config.reader;

import static dev.venire.support.input.InvalidInputException.quote;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.common.base.Splitter;
import com.google.common.primitives.Doubles;
import com.google.protobuf.Message;
import dev.venire.support.files.TextFile;
import dev.venire.support.files.YamlReader;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.UnknownNames;
import dev.venire.support.json.ProtoJson;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoublePredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One value from the configuration file or from an environment variable. Each method converts it to a type, or throws
 * an {@link InvalidInputException} that says where the value was set and what it must be.
 *
 * @param location the file and key, or the variable, for error messages
 */
public record Setting(String location, JsonNode value) {
    private static final Pattern DURATION = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?) ?(ms|s|m|h|d)?");
    private static final Map<String, Long> MILLIS_PER_UNIT =
            Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
    private static final Duration MAX_DURATION = Duration.ofDays(3650);

    public InvalidInputException invalid(String problem) {
        return new InvalidInputException(location, problem);
    }

    public String text() {
        if (value.isContainerNode() || value.asText().isBlank()) {
            throw invalid("must be a single value that is not blank");
        }
        return value.asText().strip();
    }

    /** Reads a YAML list, or comma-separated values. */
    public List<Setting> list() {
        Stream<JsonNode> items = value.isArray()
                ? value.valueStream()
                : Splitter.on(',').splitToStream(text()).map(TextNode::valueOf);
        return items.map(item -> new Setting(location, item)).toList();
    }

    /** Reads a mapping with any content. An environment variable gives it as JSON. */
    public ObjectNode object() {
        if ((value.isTextual() ? YamlReader.parse(value.asText(), location) : value) instanceof ObjectNode object) {
            return object;
        }
        throw invalid("must be a mapping of keys to values");
    }

    public boolean flag() {
        return switch (text().toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw expected("true or false");
        };
    }

    public int positiveInteger() {
        return integer(1, Integer.MAX_VALUE);
    }

    public int integer(int min, int max) {
        String range = max == Integer.MAX_VALUE ? "of at least " + min : "from " + min + " to " + max;
        return (int) number(n -> n >= min && n <= max && n == Math.rint(n), "a whole number " + range);
    }

    public double fraction() {
        return number(n -> n >= 0 && n <= 1, "a fraction from 0 to 1");
    }

    public double nonNegativeNumber() {
        return number(n -> n >= 0 && Double.isFinite(n), "a number that is not negative");
    }

    public double positiveNumber() {
        return number(n -> n > 0 && n <= 1e9, "a positive number");
    }

    /** Reads a number with a unit, such as {@code 500ms}. A number without a unit is in seconds. */
    public Duration duration() {
        Matcher parts = DURATION.matcher(text());
        if (!parts.matches()) {
            throw expected("a time such as 500ms, 30s, 10m, 2h or 7d");
        }
        double unit = requireNonNull(MILLIS_PER_UNIT.get(requireNonNullElse(parts.group(2), "s")));
        Duration duration = Duration.ofMillis(Math.round(Double.parseDouble(parts.group(1)) * unit));
        if (duration.compareTo(MAX_DURATION) > 0) {
            throw expected("at most 3650d");
        }
        return duration;
    }

    public Duration positiveDuration() {
        if (duration().isZero()) {
            throw expected("at least 1ms");
        }
        return duration();
    }

    /** Reads a URL with one of the schemes. Errors never quote the value, because it may contain a password. */
    public URI url(String... schemes) {
        try {
            URI url = new URI(text());
            // getHost() is not used: it is null for names with an underscore, such as those of Compose services.
            if (Arrays.asList(schemes).contains(url.getScheme())
                    && url.getRawAuthority() != null
                    && url.getRawAuthority().matches("(.*@)?([\\w.-]+|\\[.+])(:\\d{1,5})?")
                    && url.getPort() <= 65_535) {
                return url;
            }
        } catch (URISyntaxException e) {
            throw invalid("is not a URL: " + e.getReason());
        }
        throw invalid("must be a URL such as " + schemes[0] + "://host:port");
    }

    public Path path(Path base) {
        try {
            return base.resolve(text()).normalize();
        } catch (InvalidPathException e) {
            throw expected("a path");
        }
    }

    /**
     * Reads the JSON file that this setting names, which Venire wrote, as a protobuf message. The format version is
     * checked first, because a file from a newer Venire may have fields that are unknown here.
     */
    public <M extends Message> M protoFile(Path base, M prototype) {
        Path file = path(base);
        String text = TextFile.read(file);
        try {
            JsonNode document = ProtoJson.parse(text);
            if (document.path("format_version").asInt() != 1) {
                throw new InvalidInputException(
                        "format_version", "must be 1; the file may be of another kind, or from a newer Venire");
            }
            return ProtoJson.read(document, prototype).orThrow();
        } catch (InvalidInputException e) {
            throw e.inSource(file);
        }
    }

    /** Reads an enum constant, ignoring case. A hyphen stands for an underscore. */
    public <E extends Enum<E>> E choice(Class<E> type) {
        return choice(Arrays.asList(type.getEnumConstants()));
    }

    public <E extends Enum<E>> E choice(List<E> allowed) {
        Map<String, E> choices = new HashMap<>();
        for (E choice : allowed) {
            choices.put(choice.name().toLowerCase(Locale.ROOT).replace('_', '-'), choice);
        }
        return new Setting(
                        location,
                        TextNode.valueOf(text().toLowerCase(Locale.ROOT).replace('_', '-')))
                .lookUp("value", choices);
    }

    /** Reads a name and returns the candidate with that name. Errors call it by its kind, such as "judge". */
    public <T> T lookUp(String kind, Map<String, T> candidates) {
        T found = candidates.get(text());
        if (found == null) {
            throw invalid(UnknownNames.message(kind, text(), candidates.keySet()));
        }
        return found;
    }

    private double number(DoublePredicate valid, String expectation) {
        Double number = Doubles.tryParse(text().replace("_", ""));
        if (number == null || !valid.test(number)) {
            throw expected(expectation);
        }
        return number;
    }

    private InvalidInputException expected(String expectation) {
        return invalid("must be " + expectation + ", not " + quote(text()));
    }
}
