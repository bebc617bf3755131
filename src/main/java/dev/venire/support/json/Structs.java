package dev.venire.support.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.ListValue;
import com.google.protobuf.NullValue;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Unicode;
import java.io.IOException;
import java.math.BigInteger;
import java.util.Map;

/** Reads and writes free-form JSON, such as a request's metadata, as a protobuf {@link Struct}. */
final class Structs {
    /** A double represents every integer up to this one exactly. */
    private static final long MAX_EXACT_INTEGER = 1L << 53;

    private Structs() {}

    /** Unless the keys must be distinct, the last value of a repeated key is kept. */
    static Struct read(JsonParser json, boolean distinctKeys) throws IOException {
        return read(json, distinctKeys, 1);
    }

    private static Struct read(JsonParser json, boolean distinctKeys, int level) throws IOException {
        Struct.Builder struct = Struct.newBuilder();
        while (json.nextToken() == JsonToken.FIELD_NAME) {
            String key = Unicode.toWellFormed(json.currentName());
            json.nextToken();
            try {
                if (distinctKeys && struct.containsFields(key)) {
                    throw new InvalidInputException("", "is given twice");
                }
                struct.putFields(key, readValue(json, distinctKeys, level + 1));
            } catch (InvalidInputException e) {
                throw e.inField(Excerpt.oneLine(key, 80));
            }
        }
        return struct.build();
    }

    static void write(Struct struct, JsonGenerator json) throws IOException {
        json.writeStartObject();
        for (Map.Entry<String, Value> entry : struct.getFieldsMap().entrySet()) {
            json.writeFieldName(entry.getKey());
            writeValue(entry.getValue(), json);
        }
        json.writeEndObject();
    }

    private static Value readValue(JsonParser json, boolean distinctKeys, int level) throws IOException {
        if (level > Limits.MAX_METADATA_NESTING && json.currentToken().isStructStart()) {
            throw new InvalidInputException("", Limits.METADATA_TOO_DEEP);
        }
        Value.Builder value = Value.newBuilder();
        switch (json.currentToken()) {
            case START_OBJECT -> value.setStructValue(read(json, distinctKeys, level));
            case START_ARRAY -> {
                ListValue.Builder list = value.getListValueBuilder();
                while (json.nextToken() != JsonToken.END_ARRAY) {
                    list.addValues(readValue(json, distinctKeys, level + 1));
                }
            }
            case VALUE_STRING -> value.setStringValue(Unicode.toWellFormed(ScalarReader.textOf(json)));
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> value.setNumberValue(number(json));
            case VALUE_TRUE, VALUE_FALSE -> value.setBoolValue(json.getBooleanValue());
            default -> value.setNullValue(NullValue.NULL_VALUE);
        }
        return value.build();
    }

    private static double number(JsonParser json) throws IOException {
        if (json.currentToken() == JsonToken.VALUE_NUMBER_INT
                && json.getBigIntegerValue().abs().compareTo(BigInteger.valueOf(MAX_EXACT_INTEGER)) > 0) {
            throw new InvalidInputException(
                    "", "a whole number beyond 2^53 would come back changed; send it as a string");
        }
        return json.getDoubleValue();
    }

    private static void writeValue(Value value, JsonGenerator json) throws IOException {
        switch (value.getKindCase()) {
            case STRUCT_VALUE -> write(value.getStructValue(), json);
            case LIST_VALUE -> {
                json.writeStartArray();
                for (Value item : value.getListValue().getValuesList()) {
                    writeValue(item, json);
                }
                json.writeEndArray();
            }
            case STRING_VALUE -> json.writeString(value.getStringValue());
            case NUMBER_VALUE -> writeNumber(value.getNumberValue(), json);
            case BOOL_VALUE -> json.writeBoolean(value.getBoolValue());
            case NULL_VALUE, KIND_NOT_SET -> json.writeNull();
        }
    }

    private static void writeNumber(double number, JsonGenerator json) throws IOException {
        if (number == Math.rint(number) && Math.abs(number) <= (double) MAX_EXACT_INTEGER) {
            json.writeNumber((long) number);
        } else {
            json.writeNumber(number);
        }
    }
}
