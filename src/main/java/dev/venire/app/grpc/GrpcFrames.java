package dev.venire.app.grpc;

import static dev.venire.app.grpc.GrpcMessage.PREFIX;

import dev.venire.app.http.InboundBuffer;
import dev.venire.app.http.RequestStreamReader;
import io.vertx.core.buffer.Buffer;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;

/** Cuts a gRPC stream into messages, by the length that comes before each. */
public final class GrpcFrames implements RequestStreamReader.Cutter<GrpcMessage> {
    private final String encoding;
    private Buffer prefix = Buffer.buffer(PREFIX);
    private InboundBuffer message = new InboundBuffer(PREFIX);

    private GrpcFrames(String encoding) {
        this.encoding = encoding;
    }

    public static RequestStreamReader<GrpcMessage> of(RoutingContext call) {
        return new RequestStreamReader<>(call, new GrpcFrames(GrpcMessage.encodingOf(call)));
    }

    @Override
    public List<GrpcMessage> cut(Buffer chunk) {
        List<GrpcMessage> messages = new ArrayList<>();
        int start = 0;
        while (start < chunk.length()) {
            Buffer piece = chunk.slice(start, (int) Math.min(chunk.length(), start + missing()));
            if (prefix.length() < PREFIX) {
                prefix.appendBuffer(piece);
            }
            message.append(piece);
            if (missing() == 0) {
                messages.add(take());
            }
            start += piece.length();
        }
        return messages;
    }

    @Override
    public List<GrpcMessage> rest() {
        return message.length() == 0 ? List.of() : List.of(take());
    }

    @Override
    public void close() {
        message.close();
    }

    /** Of the prefix, and once that is whole, of the message. */
    private long missing() {
        return PREFIX + (prefix.length() < PREFIX ? 0 : prefix.getUnsignedInt(1)) - message.length();
    }

    private GrpcMessage take() {
        try (InboundBuffer taken = message) {
            prefix = Buffer.buffer(PREFIX);
            message = new InboundBuffer(PREFIX);
            return new GrpcMessage(encoding, taken.isTooLarge() ? null : taken.bytes());
        }
    }
}
