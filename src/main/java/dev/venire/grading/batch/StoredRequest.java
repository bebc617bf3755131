package dev.venire.grading.batch;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.support.json.ShortFields;
import dev.venire.support.memory.Footprint;
import dev.venire.support.memory.Undecoded;
import dev.venire.v1.GradeRequest;

/** The request of a batch's item, as the database holds it. */
final class StoredRequest implements Undecoded<GradeRequest> {
    private ByteString bytes;

    StoredRequest(ByteString bytes) {
        this.bytes = bytes;
    }

    @Override
    public Footprint footprint() {
        return Footprint.ofProtobuf(bytes, GradeRequest.getDescriptor());
    }

    @Override
    public Row<GradeRequest> decode() {
        try {
            return Row.of(GradeRequest.parseFrom(take()));
        } catch (InvalidProtocolBufferException e) {
            throw new IllegalStateException("the database holds a damaged request", e);
        }
    }

    @Override
    public Row<GradeRequest> reject(InvalidInputException problem) {
        return Row.of(ShortFields.ofProtobuf(take().newInput(), GradeRequest.getDefaultInstance()))
                .withProblem(problem);
    }

    private ByteString take() {
        ByteString taken = bytes;
        bytes = ByteString.EMPTY;
        return taken;
    }
}
