package dev.venire.app.grpc;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.support.input.UnknownNames;
import io.grpc.Status;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A gRPC message as it arrived, not yet decompressed or parsed. That is left until its turn comes, since a few
 * compressed bytes can expand to 16 MiB.
 */
final class EncodedMessage {
    /** One byte says whether the message is compressed, and four give its length. */
    static final int PREFIX_BYTES = 5;

    private static final List<String> ENCODINGS = List.of("identity", "gzip", "deflate");
    private static final String ACCEPTED_ENCODINGS = String.join(",", ENCODINGS);

    private final String encoding;
    private final byte @Nullable [] framed;

    /** The bytes include the prefix. They are null if the message was over the size limit. */
    EncodedMessage(String encoding, byte @Nullable [] framed) {
        this.encoding = encoding;
        this.framed = framed;
    }

    /** Lists the encodings that this class reads in the response's headers, where Vert.x would list only gzip. */
    static void advertiseEncodings(RoutingContext call) {
        call.addHeadersEndHandler(unused -> call.response().putHeader("grpc-accept-encoding", ACCEPTED_ENCODINGS));
    }

    static String encodingOf(RoutingContext call) {
        return requireNonNullElse(call.request().getHeader("grpc-encoding"), "identity");
    }

    /** The error for a call whose HTTP method, content type or compression is not supported, or else null. */
    static @Nullable ApiError unsupportedEncodingOf(RoutingContext call) {
        String problem;
        if (!GrpcErrors.isGrpc(call) || !call.request().method().equals(HttpMethod.POST)) {
            problem = "a gRPC call must be a POST with the content type application/grpc";
        } else if (!ENCODINGS.contains(encodingOf(call))) {
            problem = UnknownNames.message("grpc-encoding", encodingOf(call), ENCODINGS);
        } else {
            return null;
        }
        return new ApiError(Status.Code.UNIMPLEMENTED, 415, problem, "", null);
    }

    /** Parses an item of a stream. A bad message becomes a row with a problem, so that the stream goes on. */
    <M extends Message> Row<M> toRow(M prototype) {
        try {
            return UnknownFields.toRow(parse(prototype));
        } catch (InvalidInputException e) {
            return Row.of(prototype).withProblem(e);
        } catch (ApiError.ApiException e) {
            return Row.of(prototype)
                    .withProblem(Limits.exceeded("", ApiError.of(e).message()));
        }
    }

    @SuppressWarnings("unchecked") // A message's parser makes messages of the same class.
    <M extends Message> M parse(M prototype) {
        if (framed == null) {
            throw ApiError.TOO_LARGE.toException();
        } else if (framed.length < PREFIX_BYTES || ByteBuffer.wrap(framed).getInt(1) != framed.length - PREFIX_BYTES) {
            throw new InvalidInputException("", "what was sent is not one whole gRPC message");
        }
        try {
            boolean compressed = framed[0] != 0;
            byte[] bytes = compressed ? decompress(framed) : framed;
            int start = compressed ? 0 : PREFIX_BYTES;
            WireLimits.check(bytes, start, prototype.getDescriptorForType());
            return (M) prototype.getParserForType().parseFrom(bytes, start, bytes.length - start);
        } catch (IOException e) {
            throw new InvalidInputException(
                    "",
                    "the message cannot be read as a "
                            + prototype.getDescriptorForType().getName() + ": " + e.getMessage());
        }
    }

    private byte[] decompress(byte[] withPrefix) throws IOException {
        InputStream compressed = new ByteArrayInputStream(withPrefix, PREFIX_BYTES, withPrefix.length - PREFIX_BYTES);
        try (InputStream plain =
                switch (encoding) {
                    case "gzip" -> new GZIPInputStream(compressed);
                    case "deflate" -> new InflaterInputStream(compressed);
                    default -> throw new IOException("it is marked as compressed, but the call names no grpc-encoding");
                }) {
            byte[] bytes = plain.readNBytes(Limits.MAX_MESSAGE_BYTES + 1);
            if (bytes.length > Limits.MAX_MESSAGE_BYTES) {
                throw ApiError.TOO_LARGE.toException();
            }
            return bytes;
        }
    }
}
