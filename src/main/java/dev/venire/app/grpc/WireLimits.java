package dev.venire.app.grpc;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import java.io.IOException;

/** Applies JSON's limits on values and nesting to a binary message, by scanning it before any of it is built. */
final class WireLimits {
    /**
     * Each level of metadata takes three nested messages, and a request may be one level down, inside a batch's upload.
     */
    private static final int MAX_DEPTH = 3 * Limits.MAX_METADATA_NESTING + 1;

    private final CodedInputStream wire;
    private int values;

    private WireLimits(CodedInputStream wire) {
        this.wire = wire;
    }

    static void check(byte[] bytes, Descriptor type) throws IOException {
        new WireLimits(CodedInputStream.newInstance(bytes)).scan(type, 0);
    }

    private void scan(Descriptor type, int depth) throws IOException {
        if (depth > MAX_DEPTH) {
            throw new InvalidInputException("", "the message " + Limits.METADATA_TOO_DEEP);
        }
        for (int tag = wire.readTag(); tag != 0; tag = wire.readTag()) {
            if (++values > Limits.MAX_JSON_TOKENS) {
                throw Limits.exceeded("", "the message has more values than the limit of " + Limits.MAX_JSON_TOKENS);
            }
            FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
            int kind = WireFormat.getTagWireType(tag);
            if (kind == WireFormat.WIRETYPE_START_GROUP) {
                throw new IOException("it holds a protobuf group, and the schema has no groups");
            } else if (kind == WireFormat.WIRETYPE_LENGTH_DELIMITED
                    && field != null
                    && field.getType() == FieldDescriptor.Type.MESSAGE) {
                int outer = wire.pushLimit(wire.readRawVarint32());
                scan(field.getMessageType(), depth + 1);
                wire.popLimit(outer);
            } else {
                wire.skipField(tag);
            }
        }
    }
}
