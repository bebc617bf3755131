package dev.venire.support.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.common.base.CaseFormat;
import com.google.common.base.CharMatcher;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.WireFormat;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Reads only what identifies a request that is too large to decode: its ids and its metadata, as far as they are short.
 * Whatever is malformed is left out, since the request is refused anyway.
 */
public final class ShortFields {
    private static final Set<String> NAMES = Set.of("request_id", "task_id", "contract_name", "metadata");
    private static final int MAX_BYTES = 64 * 1024;

    private ShortFields() {}

    @SuppressWarnings("unchecked") // A message's builder builds that message's type.
    public static <M extends Message> M ofProtobuf(InputStream encoded, M prototype) {
        Message.Builder message = prototype.newBuilderForType();
        try {
            CodedInputStream wire = CodedInputStream.newInstance(encoded);
            for (int tag = wire.readTag(); tag != 0; tag = wire.readTag()) {
                FieldDescriptor field =
                        prototype.getDescriptorForType().findFieldByNumber(WireFormat.getTagFieldNumber(tag));
                if (WireFormat.getTagWireType(tag) != WireFormat.WIRETYPE_LENGTH_DELIMITED) {
                    wire.skipField(tag);
                    continue;
                }
                int length = wire.readRawVarint32();
                if (field != null && NAMES.contains(field.getName()) && length <= MAX_BYTES) {
                    byte[] value = wire.readRawBytes(length);
                    message.setField(
                            field,
                            field.getType() == FieldDescriptor.Type.STRING
                                    ? new String(value, UTF_8)
                                    : message.newBuilderForField(field)
                                            .mergeFrom(value)
                                            .build());
                } else {
                    wire.skipRawBytes(length);
                }
            }
        } catch (IOException malformed) {
            // The fields before the fault are still of use.
        }
        return (M) message.build();
    }

    /** The source is read once to find the members, and once more for each that is kept. */
    @SuppressWarnings("unchecked") // A message's builder builds that message's type.
    public static <M extends Message> M ofJson(Supplier<InputStream> source, M prototype) {
        Message.Builder message = prototype.newBuilderForType();
        try (JsonParser parser = ProtoJson.parser(source.get())) {
            parser.nextToken();
            Set<String> unread = new HashSet<>(NAMES);
            for (JsonToken token = parser.nextToken(); token == JsonToken.FIELD_NAME; ) {
                String name = CaseFormat.LOWER_CAMEL.to(CaseFormat.LOWER_UNDERSCORE, parser.currentName());
                long start = parser.currentTokenLocation().getByteOffset();
                parser.nextToken();
                parser.skipChildren();
                token = parser.nextToken();
                long length = parser.currentTokenLocation().getByteOffset() - start;
                if (unread.remove(name) && start >= 0 && length <= MAX_BYTES) {
                    message.mergeFrom(readMember(source.get(), start, (int) length, prototype));
                }
            }
        } catch (IOException malformed) {
            // The fields before the fault are still of use.
        }
        return (M) message.build();
    }

    /** The range holds a key and its value, and may end with the comma before the next key. */
    private static Message readMember(InputStream json, long start, int length, Message prototype) throws IOException {
        json.skipNBytes(start);
        String member = CharMatcher.anyOf(", \t\r\n").trimTrailingFrom(new String(json.readNBytes(length), UTF_8));
        return ProtoJson.read(("{" + member + "}").getBytes(UTF_8), prototype).value();
    }
}
