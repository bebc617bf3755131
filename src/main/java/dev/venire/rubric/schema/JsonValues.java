package dev.venire.rubric.schema;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.json.JsonErrors;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.TreeMap;

/**
 * Builds the trees that the validator reads, from an output's text and from a schema's {@link Struct}. Every number
 * becomes a decimal. With Jackson's other kinds of number, the validator rounds to a long or a double, and tells 1 from
 * 1.0 inside a {@code const}.
 */
final class JsonValues {
    /** The limit on a number's length and on its exponent. Dividing 1e999999999 would take all memory. */
    private static final int MAX_DIGITS = 400;

    /** From this size on, neighbouring whole numbers share a double. */
    private static final double MIN_INEXACT = 0x1p53;

    /** A decimal of this many digits comes back from a double unchanged. */
    private static final int EXACT_DIGITS = 15;

    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    /** Keys are not kept in the factory's symbol table, which all outputs would share. */
    private static final JsonFactory STRICT = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Limits.MAX_NESTING)
                    .maxTokenCount(Limits.MAX_JSON_TOKENS)
                    .build())
            .build();

    private JsonValues() {}

    /** Parses exactly one value. A repeated key is an error, because readers disagree on which of its values counts. */
    static JsonNode parse(String text) {
        try (JsonParser json = STRICT.createParser(text)) {
            if (json.nextToken() == null) {
                throw new InvalidInputException("", "the output is empty");
            }
            JsonNode value = read(json);
            if (json.nextToken() != null) {
                throw new JsonParseException(json, "more follows the end of the value");
            }
            return value;
        } catch (IOException e) {
            throw JsonErrors.describe(e);
        }
    }

    /** Keys are sorted, so that schemas with the same hash give the same reasons, however a client ordered them. */
    static ObjectNode of(Struct struct) {
        return objectOf(struct, 1);
    }

    private static JsonNode read(JsonParser json) throws IOException {
        return switch (json.currentToken()) {
            case START_OBJECT -> readObject(json);
            case START_ARRAY -> readArray(json);
            case VALUE_STRING -> NODES.textNode(json.getText());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> readNumber(json.getText());
            case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(json.getBooleanValue());
            default -> NODES.nullNode();
        };
    }

    private static JsonNode readObject(JsonParser json) throws IOException {
        ObjectNode object = NODES.objectNode();
        while (json.nextToken() != JsonToken.END_OBJECT) {
            String key = json.currentName();
            json.nextToken();
            if (object.replace(key, read(json)) != null) {
                throw new InvalidInputException("", "the key " + InvalidInputException.quote(key) + " is given twice");
            }
        }
        return object;
    }

    private static JsonNode readArray(JsonParser json) throws IOException {
        ArrayNode array = NODES.arrayNode();
        while (json.nextToken() != JsonToken.END_ARRAY) {
            array.add(read(json));
        }
        return array;
    }

    private static JsonNode readNumber(String text) {
        try {
            BigDecimal number = new BigDecimal(text);
            if (text.length() <= MAX_DIGITS && Math.abs((long) number.scale()) <= MAX_DIGITS) {
                return DecimalNode.valueOf(number);
            }
        } catch (NumberFormatException exponentOverflow) {
            // This is only another way to be past the limit.
        }
        throw new InvalidInputException(
                "", "the number " + Excerpt.of(text, 40) + " is past the limit of " + MAX_DIGITS + " digits");
    }

    private static ObjectNode objectOf(Struct struct, int level) {
        ObjectNode object = NODES.objectNode();
        new TreeMap<>(struct.getFieldsMap())
                .forEach((key, value) ->
                        object.set(key, Fields.read(Excerpt.oneLine(key, 80), () -> nodeOf(value, level + 1))));
        return object;
    }

    private static JsonNode nodeOf(Value value, int level) {
        if (level > Limits.MAX_METADATA_NESTING && (value.hasStructValue() || value.hasListValue())) {
            throw new InvalidInputException(
                    "", "is nested deeper than the limit of " + Limits.MAX_METADATA_NESTING + " levels");
        }
        return switch (value.getKindCase()) {
            case STRUCT_VALUE -> objectOf(value.getStructValue(), level);
            case LIST_VALUE ->
                NODES.arrayNode()
                        .addAll(Fields.readEach(
                                "", value.getListValue().getValuesList(), item -> nodeOf(item, level + 1)));
            case STRING_VALUE -> NODES.textNode(value.getStringValue());
            case NUMBER_VALUE -> DecimalNode.valueOf(decimalOf(value.getNumberValue()));
            case BOOL_VALUE -> NODES.booleanNode(value.getBoolValue());
            case NULL_VALUE, KIND_NOT_SET -> NODES.nullNode();
        };
    }

    /** Recovers the decimal that the author wrote. Jackson finds the shortest one, which Java 17 does not always. */
    private static BigDecimal decimalOf(double number) {
        if (!Double.isFinite(number)) {
            throw new InvalidInputException("", "must be a finite number");
        }
        BigDecimal decimal = new BigDecimal(NumberOutput.toString(number, true)).stripTrailingZeros();
        if (Math.abs(number) < MIN_INEXACT) {
            return decimal.setScale(Math.max(0, decimal.scale()));
        } else if (decimal.precision() > EXACT_DIGITS) {
            throw new InvalidInputException(
                    "", "is 2^53 or more, where a schema's numbers keep only " + EXACT_DIGITS + " digits; round it");
        }
        return decimal;
    }
}
