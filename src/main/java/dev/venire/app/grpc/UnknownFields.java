package dev.venire.app.grpc;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Struct;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import java.util.List;

/**
 * Refuses binary messages that have fields from a newer schema. Ignoring a field that changes the score would give a
 * wrong number.
 */
final class UnknownFields {
    private UnknownFields() {}

    static <M extends Message> M checked(M message) {
        for (int number : message.getUnknownFields().asMap().keySet()) {
            throw new InvalidInputException(
                    "", "unknown field number " + number + "; the client may be newer than this server");
        }
        for (FieldDescriptor field : message.getDescriptorForType().getFields()) {
            if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
                    && !field.getMessageType().equals(Struct.getDescriptor())) {
                checkIn(message, field);
            }
        }
        return message;
    }

    static <M extends Message> Row<M> toRow(M message) {
        try {
            return Row.of(checked(message));
        } catch (InvalidInputException e) {
            return Row.of(message).withProblem(e);
        }
    }

    private static void checkIn(Message parent, FieldDescriptor field) {
        if (field.isRepeated()) {
            Fields.readEach(field.getName(), (List<?>) parent.getField(field), item -> checked((Message) item));
        } else if (parent.hasField(field)) {
            Fields.read(field.getName(), () -> checked((Message) parent.getField(field)));
        }
    }
}
