package dev.venire.offline.rows;

import static dev.venire.support.input.InvalidInputException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.base.CharMatcher;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.NumberText;
import dev.venire.support.input.Unicode;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * A view of a hand-written JSON object. It accepts keys in any spelling (see {@link KeyNames}), numbers where text is
 * expected, and text where a number is expected. Methods that take several keys treat them as aliases, in order of
 * preference.
 */
public final class LenientObject {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+[.,]?\\d*|[.,]\\d+)([eE][-+]?\\d{1,3})?");
    private static final Pattern MAYBE_THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

    private final Map<String, Map.Entry<String, JsonNode>> members = new LinkedHashMap<>();
    private final boolean decimalCommas;

    public LenientObject(JsonNode object) {
        this(object, false);
    }

    /**
     * With {@code decimalCommas}, a full stop may be a thousands separator, so a number such as {@code 1.000} is
     * rejected as ambiguous.
     */
    public LenientObject(JsonNode object, boolean decimalCommas) {
        this.decimalCommas = decimalCommas;
        if (!object.isObject()) {
            throw new InvalidInputException("", "must be an object");
        }
        for (Map.Entry<String, JsonNode> member : object.properties()) {
            if (members.put(KeyNames.normalize(member.getKey()), member) != null) {
                throw new InvalidInputException(
                        Excerpt.oneLine(member.getKey(), 80), "is given twice, in different spellings");
            }
        }
    }

    /** Returns whether the node is an object with any of these keys, even if the value is null. */
    public static boolean hasAnyKey(JsonNode node, String... keys) {
        return node.propertyStream()
                .map(member -> KeyNames.normalize(member.getKey()))
                .anyMatch(Arrays.stream(keys).map(KeyNames::normalize).toList()::contains);
    }

    /** Returns the normalized keys. */
    public Set<String> keys() {
        return members.keySet();
    }

    /** Returns the first non-null value under these keys, or a missing node. */
    public JsonNode get(String... keys) {
        for (String key : keys) {
            Map.Entry<String, JsonNode> member = members.get(members.containsKey(key) ? key : KeyNames.normalize(key));
            if (member != null && !member.getValue().isNull()) {
                return member.getValue();
            }
        }
        return MissingNode.getInstance();
    }

    public boolean has(String... keys) {
        return !get(keys).isMissingNode();
    }

    /** Returns the first non-blank text under these keys. */
    public Optional<String> text(String... keys) {
        for (String key : keys) {
            if (get(key).isContainerNode()) {
                throw new InvalidInputException(key, "must be text");
            }
            if (!get(key).asText("").isBlank()) {
                return Optional.of(Unicode.toWellFormed(NumberText.textOf(get(key))));
            }
        }
        return Optional.empty();
    }

    /** Like {@link #text}, but without the surrounding whitespace. Use it for names and ids. */
    public Optional<String> trimmedText(String... keys) {
        return text(keys).map(CharMatcher.whitespace()::trimFrom);
    }

    public String requireText(String... keys) {
        return text(keys).orElseThrow(() -> new InvalidInputException(keys[0], "is required"));
    }

    public Optional<Double> number(String... keys) {
        return trimmedText(keys)
                .map(text -> Fields.read(
                        keys[0],
                        () -> get(keys).isNumber() && Double.isFinite(get(keys).asDouble())
                                ? get(keys).asDouble()
                                : parseNumber(text)));
    }

    public double requireNumber(String... keys) {
        return number(keys).orElseThrow(() -> new InvalidInputException(keys[0], "is required"));
    }

    /** Parses a number with a decimal point or a decimal comma, and rejects one that could be read in two ways. */
    public double parseNumber(String written) {
        String text = written.strip().replace('−', '-');
        if (MAYBE_THOUSANDS.matcher(text).matches() && (decimalCommas || text.contains(","))) {
            throw new InvalidInputException(
                    "",
                    quote(text)
                            + " may be a decimal or have a thousands separator; write it without one, or with a fourth decimal");
        }
        if (!NUMBER.matcher(text).matches() || !Double.isFinite(Double.parseDouble(text.replace(',', '.')))) {
            throw new InvalidInputException("", "must be a finite number, not " + quote(text));
        }
        return Double.parseDouble(text.replace(',', '.'));
    }

    public boolean flag(String key) {
        return switch (trimmedText(key).orElse("false").toLowerCase(Locale.ROOT)) {
            case "true", "yes", "1" -> true;
            case "false", "no", "0" -> false;
            default -> throw new InvalidInputException(key, "must be true or false");
        };
    }

    public <T> List<T> list(String key, Function<LenientObject, T> reader) {
        return list(key, get(key), reader);
    }

    public static <T> List<T> list(String place, JsonNode items, Function<LenientObject, T> reader) {
        if (!items.isArray()) {
            throw new InvalidInputException(place, "must be a list");
        }
        return Fields.readEach(place, items, item -> reader.apply(new LenientObject(item)));
    }
}
