package dev.venire.support.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.SerializedString;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Struct;
import com.google.protobuf.Timestamp;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Writes a protobuf message as JSON. */
final class MessageWriter {
    /** A field, with its name encoded once in advance. */
    private record Member(FieldDescriptor field, SerializedString name) {}

    private static final Map<Descriptor, List<Member>> MEMBERS = new ConcurrentHashMap<>();

    private MessageWriter() {}

    static void write(Message message, JsonGenerator json) throws IOException {
        if (message instanceof Struct struct) {
            Structs.write(struct, json);
            return;
        }
        if (message instanceof Timestamp time) {
            json.writeString(Timestamps.instantOf(time).toString());
            return;
        }
        json.writeStartObject();
        for (Member member : MEMBERS.computeIfAbsent(message.getDescriptorForType(), MessageWriter::members)) {
            if (!member.field().hasPresence() || message.hasField(member.field())) {
                json.writeFieldName(member.name());
                if (member.field().isMapField()) {
                    writeMap(
                            (List<?>) message.getField(member.field()),
                            member.field().getMessageType(),
                            json);
                } else {
                    writeValue(message.getField(member.field()), json);
                }
            }
        }
        json.writeEndObject();
    }

    private static List<Member> members(Descriptor type) {
        return type.getFields().stream()
                .map(field -> new Member(field, new SerializedString(field.getName())))
                .toList();
    }

    private static void writeMap(List<?> entries, Descriptor entryType, JsonGenerator json) throws IOException {
        json.writeStartObject();
        for (Object entry : entries) {
            json.writeFieldName(
                    ((Message) entry).getField(entryType.findFieldByName("key")).toString());
            writeValue(((Message) entry).getField(entryType.findFieldByName("value")), json);
        }
        json.writeEndObject();
    }

    private static void writeValue(Object value, JsonGenerator json) throws IOException {
        if (value instanceof String text) {
            json.writeString(text);
        } else if (value instanceof Integer number) {
            json.writeNumber(number);
        } else if (value instanceof Boolean flag) {
            json.writeBoolean(flag);
        } else if (value instanceof Double number) {
            json.writeNumber(number);
        } else if (value instanceof Message message) {
            write(message, json);
        } else if (value instanceof EnumValueDescriptor enumValue) {
            json.writeString(enumValue.getName());
        } else if (value instanceof ByteString bytes) {
            json.writeBinary(bytes.toByteArray());
        } else if (value instanceof List<?> items) {
            json.writeStartArray();
            for (Object item : items) {
                writeValue(item, json);
            }
            json.writeEndArray();
        } else {
            throw new IllegalArgumentException("no JSON form for " + value.getClass());
        }
    }
}
