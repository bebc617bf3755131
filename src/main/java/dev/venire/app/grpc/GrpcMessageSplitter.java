package dev.venire.app.grpc;

import static dev.venire.app.grpc.EncodedMessage.PREFIX_BYTES;

import dev.venire.app.http.InboundBuffer;
import dev.venire.app.http.RequestStreamReader;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Splits a gRPC stream into messages, by the length prefix of each. {@link GrpcRequestInterceptor} says why this is
 * ours.
 */
final class GrpcMessageSplitter implements RequestStreamReader.Splitter<EncodedMessage> {
    private final String encoding;
    private Buffer prefix = Buffer.buffer(PREFIX_BYTES);
    private InboundBuffer message = new InboundBuffer(PREFIX_BYTES);

    GrpcMessageSplitter(String encoding) {
        this.encoding = encoding;
    }

    @Override
    public List<EncodedMessage> split(Buffer chunk) {
        List<EncodedMessage> messages = new ArrayList<>();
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
    public List<EncodedMessage> remainder() {
        return message.length() == 0 ? List.of() : List.of(take());
    }

    @Override
    public void close() {
        message.close();
    }

    /** The bytes still to come: first of the prefix, and then of the message. */
    private long missingBytes() {
        return PREFIX_BYTES + (prefix.length() < PREFIX_BYTES ? 0 : prefix.getUnsignedInt(1)) - message.length();
    }

    private EncodedMessage take() {
        try (InboundBuffer taken = message) {
            prefix = Buffer.buffer(PREFIX_BYTES);
            message = new InboundBuffer(PREFIX_BYTES);
            return new EncodedMessage(encoding, taken.isTooLarge() ? null : taken.bytes());
        }
    }
}
