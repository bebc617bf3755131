package dev.venire.support.memory;

import com.google.common.io.ByteStreams;
import com.google.common.io.CountingInputStream;
import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.WireFormat;
import dev.venire.support.input.Limits;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Measures a binary message without building it, a few kilobytes at a time. */
final class ProtobufScanner {
    private static final int SLICE_BYTES = 4_096;

    /** Protobuf's parsers stop here too. */
    private static final int MAX_DEPTH = 100;

    private final CodedInputStream wire;
    private final TextMeter meter = new TextMeter();
    private long objects;
    private long binaryBytes;

    private ProtobufScanner(CodedInputStream wire) {
        this.wire = wire;
    }

    static Footprint measure(InputStream encoded, Descriptor type) throws IOException {
        CountingInputStream counted = new CountingInputStream(ByteStreams.limit(encoded, Limits.MAX_MESSAGE_BYTES + 1));
        ProtobufScanner scanner = new ProtobufScanner(CodedInputStream.newInstance(counted, SLICE_BYTES));
        if (!scanner.scanRoot(type)) {
            ByteStreams.exhaust(counted);
        }
        return scanner.footprint(counted.getCount());
    }

    static Footprint measureAll(ByteString encoded, Descriptor type) throws IOException {
        ProtobufScanner scanner = new ProtobufScanner(encoded.newCodedInput());
        scanner.scanRoot(type);
        return scanner.footprint(encoded.size());
    }

    /** Returns whether the message is well formed. If it is not, its parser will stop no later, and say why. */
    private boolean scanRoot(Descriptor type) throws IOException {
        try {
            scan(type, 0);
            return true;
        } catch (InvalidProtocolBufferException malformed) {
            return false;
        }
    }

    private void scan(Descriptor type, int depth) throws IOException {
        for (int tag = wire.readTag(); tag != 0; tag = wire.readTag()) {
            FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
            int kind = WireFormat.getTagWireType(tag);
            if (depth > MAX_DEPTH || kind == WireFormat.WIRETYPE_START_GROUP || kind == WireFormat.WIRETYPE_END_GROUP) {
                throw new InvalidProtocolBufferException("too deep, or a group");
            } else if (kind == WireFormat.WIRETYPE_LENGTH_DELIMITED) {
                objects++;
                scanDelimited(field, wire.readRawVarint32(), depth);
            } else {
                objects += field == null ? 1 : 0;
                wire.skipField(tag);
            }
        }
    }

    private void scanDelimited(@Nullable FieldDescriptor field, int length, int depth) throws IOException {
        if (field != null && field.getType() == FieldDescriptor.Type.MESSAGE) {
            int outer = wire.pushLimit(length);
            scan(field.getMessageType(), depth + 1);
            wire.popLimit(outer);
        } else if (field != null && field.getType() == FieldDescriptor.Type.STRING) {
            for (int left = length; left > 0; left -= SLICE_BYTES) {
                for (byte next : wire.readRawBytes(Math.min(left, SLICE_BYTES))) {
                    meter.addByte(next);
                }
            }
            meter.endText();
        } else {
            wire.skipRawBytes(length);
            binaryBytes += length;
        }
    }

    /** Binary data is held like a narrow string, and grows by a third as base64. */
    private Footprint footprint(long length) {
        meter.endText();
        Footprint texts = meter.footprint(length, objects);
        return new Footprint(
                length,
                texts.stringBytes() + binaryBytes,
                texts.longStringBytes(),
                texts.escapeBytes() + binaryBytes / 3,
                objects,
                texts.marks());
    }
}
