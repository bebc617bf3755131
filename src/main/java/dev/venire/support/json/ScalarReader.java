package dev.venire.support.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.base.CharMatcher;
import com.google.common.primitives.Doubles;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.NumberText;
import dev.venire.support.input.Unicode;
import dev.venire.support.input.UnknownNames;
import dev.venire.v1.Contract;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Reads one JSON token as the value of a field that is not a message. */
final class ScalarReader {
    /** Fields whose text people often write as a bare number, or as a bare true or false. */
    private static final Set<String> BARE_TEXT = Set.of(
            "id", "task_id", "request_id", "criterion_id", "name", "reference", "reference_answer", "label", "tags");

    private ScalarReader() {}

    static Object read(JsonParser json, FieldDescriptor field) throws IOException {
        return switch (field.getJavaType()) {
            case STRING -> BARE_TEXT.contains(field.getName()) ? bareText(json, field) : text(json);
            case DOUBLE -> number(json);
            case INT -> wholeNumber(json);
            case BOOLEAN -> flag(json);
            case ENUM -> choice(json, field);
            case BYTE_STRING -> bytes(text(json));
            default -> throw new IllegalArgumentException("no JSON form for " + field);
        };
    }

    static InvalidInputException expected(String what, JsonParser json) throws IOException {
        JsonToken token = json.currentToken();
        String found = token == null
                ? "nothing"
                : switch (token) {
                    case START_OBJECT -> "an object";
                    case START_ARRAY -> "a list";
                    case VALUE_STRING -> "the text " + InvalidInputException.quote(json.getText());
                    default -> Excerpt.of(json.getText(), 40);
                };
        return new InvalidInputException("", "expected " + what + ", but found " + found);
    }

    /** A person wrote a contract's numbers, and means 3.10. A program wrote the answer that a request brings. */
    private static String bareText(JsonParser json, FieldDescriptor field) throws IOException {
        if (!json.currentToken().isNumeric()) {
            return json.currentToken().isBoolean() ? json.getText() : text(json);
        }
        return field.getName().equals("reference_answer")
                        && !field.getContainingType().equals(Contract.getDescriptor())
                ? NumberText.shortest(json.getText())
                : NumberText.plain(json.getText());
    }

    private static String text(JsonParser json) throws IOException {
        if (json.currentToken() == JsonToken.VALUE_STRING) {
            return Unicode.wellFormed(json.getText());
        }
        throw expected("text", json);
    }

    private static double number(JsonParser json) throws IOException {
        if (json.currentToken().isNumeric()) {
            return json.getDoubleValue();
        }
        String text = json.getText().strip();
        // Java would also take 1f, 1d and 0x1p3.
        Double quoted = text.matches("[-+]?([\\d.]+([eE][-+]?\\d+)?|Infinity|NaN)") ? Doubles.tryParse(text) : null;
        if (quoted == null) {
            throw expected("a number", json);
        }
        return quoted;
    }

    private static int wholeNumber(JsonParser json) throws IOException {
        double number = number(json);
        if (number != (int) number) {
            throw expected("a whole number of 32 bits", json);
        }
        return (int) number;
    }

    private static boolean flag(JsonParser json) throws IOException {
        return switch (json.getText().toLowerCase(Locale.ROOT)) {
            case "true", "yes" -> true;
            case "false", "no" -> false;
            default -> throw expected("true or false", json);
        };
    }

    private static EnumValueDescriptor choice(JsonParser json, FieldDescriptor field) throws IOException {
        EnumValueDescriptor choice = json.currentToken().isNumeric()
                ? field.getEnumType().findValueByNumber(wholeNumber(json))
                : field.getEnumType()
                        .findValueByName(text(json).toUpperCase(Locale.ROOT).replace('-', '_'));
        if (choice == null) {
            List<String> known = field.getEnumType().getValues().stream()
                    .skip(1)
                    .map(EnumValueDescriptor::getName)
                    .toList();
            throw new InvalidInputException("", UnknownNames.unknown("value", json.getText(), known));
        }
        return choice;
    }

    private static ByteString bytes(String base64) {
        try {
            String standard = CharMatcher.whitespace()
                    .removeFrom(base64)
                    .replace('-', '+')
                    .replace('_', '/');
            return ByteString.copyFrom(Base64.getDecoder().decode(standard));
        } catch (IllegalArgumentException e) {
            throw new InvalidInputException("", "is not valid base64");
        }
    }
}
