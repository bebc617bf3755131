package dev.venire.app.grpc;

import static dev.venire.app.grpc.EncodedMessage.PREFIX_BYTES;

import com.google.protobuf.Message;
import dev.venire.app.http.InboundBuffer;
import dev.venire.app.http.RequestStreamReader;
import dev.venire.support.memory.ArrivalBudget;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Splits a gRPC stream into messages, by the length prefix of each. {@link GrpcRequestInterceptor} says why this is
 * ours.
 */
final class GrpcMessageSplitter<M extends Message> implements RequestStreamReader.Splitter<EncodedMessage<M>> {
    private final String encoding;
    private final M prototype;
    private final ArrivalBudget.Sender sender;
    private Buffer prefix = Buffer.buffer(PREFIX_BYTES);
    private InboundBuffer message;

    GrpcMessageSplitter(String encoding, M prototype, ArrivalBudget.Sender sender) {
        this.encoding = encoding;
        this.prototype = prototype;
        this.sender = sender;
        this.message = new InboundBuffer(sender, PREFIX_BYTES);
    }

    @Override
    public List<EncodedMessage<M>> split(Buffer chunk) {
        List<EncodedMessage<M>> messages = new ArrayList<>();
        int start = 0;
        while (start < chunk.length()) {
            Buffer piece = chunk.slice(start, (int) Math.min(chunk.length(), start + missingBytes()));
            if (prefix.length() < PREFIX_BYTES) {
                prefix.appendBuffer(piece);
            }
            message.append(piece);
            if (missingBytes() == 0) {
                messages.add(take());
            }
            start += piece.length();
        }
        return messages;
    }

    @Override
    public List<EncodedMessage<M>> remainder() {
        return message.length() == 0 ? List.of() : List.of(take());
    }

    /** The bytes still to come: first of the prefix, and then of the message. */
    private long missingBytes() {
        return PREFIX_BYTES + (prefix.length() < PREFIX_BYTES ? 0 : prefix.getUnsignedInt(1)) - message.length();
    }

    private EncodedMessage<M> take() {
        EncodedMessage<M> taken = new EncodedMessage<>(encoding, message, prototype);
        prefix = Buffer.buffer(PREFIX_BYTES);
        message = new InboundBuffer(sender, PREFIX_BYTES);
        return taken;
    }
}
