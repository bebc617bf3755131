package dev.venire.app.grpc;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import io.netty.buffer.Unpooled;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.buffer.impl.BufferImpl;
import io.vertx.ext.web.RoutingContext;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/** A message as gRPC sends it. It is inflated only when its turn comes, since a few bytes may stand for 16 MiB. */
public final class GrpcMessage {
    /** One byte says whether the message is compressed, and four give its length. */
    static final int PREFIX = 5;

    static final List<String> ENCODINGS = List.of("identity", "gzip", "deflate");
    static final String ACCEPTED_ENCODINGS = String.join(",", ENCODINGS);

    private final String encoding;
    private final byte @Nullable [] framed;

    /** The bytes begin with the prefix, or are null if there were too many to keep. */
    GrpcMessage(String encoding, byte @Nullable [] framed) {
        this.encoding = encoding;
        this.framed = framed;
    }

    static String encodingOf(RoutingContext call) {
        return requireNonNullElse(call.request().getHeader("grpc-encoding"), "identity");
    }

    static Buffer framed(Message message) {
        byte[] prefix = ByteBuffer.allocate(PREFIX)
                .putInt(1, message.getSerializedSize())
                .array();
        return BufferImpl.buffer(Unpooled.wrappedBuffer(prefix, message.toByteArray()));
    }

    /** For an item of a stream, whose faults are its own. */
    public <M extends Message> Row<M> row(M prototype) {
        try {
            return UnknownFields.row(parse(prototype));
        } catch (InvalidInputException e) {
            return Row.of(prototype).failing(e);
        } catch (ApiError.Raised e) {
            return Row.of(prototype)
                    .failing(new InvalidInputException("", ApiError.of(e).message()));
        }
    }

    @SuppressWarnings("unchecked")
    public // A message's parser makes messages of the same class.
    <M extends Message> M parse(M prototype) {
        if (framed == null) {
            throw ApiError.TOO_LARGE.raise();
        } else if (framed.length < PREFIX || ByteBuffer.wrap(framed).getInt(1) != framed.length - PREFIX) {
            throw new InvalidInputException("", "what was sent is not one whole gRPC message");
        }
        try {
            boolean compressed = framed[0] != 0;
            byte[] bytes = compressed ? inflated(framed) : framed;
            int start = compressed ? 0 : PREFIX;
            WireLimits.check(bytes, start, prototype.getDescriptorForType());
            return (M) prototype.getParserForType().parseFrom(bytes, start, bytes.length - start);
        } catch (IOException e) {
            throw new InvalidInputException(
                    "",
                    "the message cannot be read as a "
                            + prototype.getDescriptorForType().getName() + ": " + e.getMessage());
        }
    }

    private byte[] inflated(byte[] whole) throws IOException {
        InputStream packed = new ByteArrayInputStream(whole, PREFIX, whole.length - PREFIX);
        try (InputStream plain =
                switch (encoding) {
                    case "gzip" -> new GZIPInputStream(packed);
                    case "deflate" -> new InflaterInputStream(packed);
                    default -> throw new IOException("it is marked as compressed, but the call names no grpc-encoding");
                }) {
            byte[] bytes = plain.readNBytes(Limits.MAX_MESSAGE_BYTES + 1);
            if (bytes.length > Limits.MAX_MESSAGE_BYTES) {
                throw ApiError.TOO_LARGE.raise();
            }
            return bytes;
        }
    }
}
