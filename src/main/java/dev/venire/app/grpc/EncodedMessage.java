package dev.venire.app.grpc;

import static java.util.Objects.requireNonNullElse;

import com.google.common.io.ByteStreams;
import com.google.protobuf.Message;
import dev.venire.app.http.ApiError;
import dev.venire.app.http.InboundBuffer;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.support.input.UnknownNames;
import dev.venire.support.json.ShortFields;
import dev.venire.support.memory.Footprint;
import dev.venire.support.memory.Undecoded;
import io.grpc.Status;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.RoutingContext;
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
final class EncodedMessage<M extends Message> implements Undecoded<M> {
    /** One byte says whether the message is compressed, and four give its length. */
    static final int PREFIX_BYTES = 5;

    private static final List<String> ENCODINGS = List.of("identity", "gzip", "deflate");
    private static final String ACCEPTED_ENCODINGS = String.join(",", ENCODINGS);

    private final String encoding;
    private final InboundBuffer framed;
    private final M prototype;
    private @Nullable Footprint footprint;

    /** The bytes include the prefix. */
    EncodedMessage(String encoding, InboundBuffer framed, M prototype) {
        this.prototype = prototype;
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

    /** A message that cannot be read has no footprint, since parsing it fails before anything is copied. */
    @Override
    public Footprint footprint() {
        try {
            return measure();
        } catch (IOException | InvalidInputException | ApiError.ApiException unreadable) {
            return Footprint.NONE;
        }
    }

    /** Parses an item of a stream. A bad message becomes a row with a problem, so that the stream goes on. */
    @Override
    public Row<M> decode() {
        try {
            return UnknownFields.toRow(parse());
        } catch (InvalidInputException e) {
            return Row.of(prototype).withProblem(e);
        } catch (ApiError.ApiException e) {
            return Row.of(prototype)
                    .withProblem(Limits.exceeded("", ApiError.of(e).message()));
        }
    }

    @Override
    public Row<M> reject(InvalidInputException problem) {
        try (framed;
                InputStream content = openContent()) {
            return Row.of(ShortFields.ofProtobuf(content, prototype)).withProblem(problem);
        } catch (IOException unreadable) {
            return Row.of(prototype).withProblem(problem);
        }
    }

    @SuppressWarnings("unchecked") // A message's parser makes messages of the same class.
    M parse() {
        try {
            byte[] bytes = takeContent();
            WireLimits.check(bytes, prototype.getDescriptorForType());
            return (M) prototype.getParserForType().parseFrom(bytes);
        } catch (IOException e) {
            throw new InvalidInputException(
                    "",
                    "the message cannot be read as a "
                            + prototype.getDescriptorForType().getName() + ": " + e.getMessage());
        }
    }

    private byte[] takeContent() throws IOException {
        try (framed) {
            byte[] bytes = new byte[(int) measure().encodedBytes()];
            try (InputStream content = openContent()) {
                ByteStreams.readFully(content, bytes);
            }
            return bytes;
        }
    }

    /** A compressed message is inflated once to be measured, without being kept, and once more to be parsed. */
    private Footprint measure() throws IOException {
        if (footprint == null) {
            try (InputStream content = openContent()) {
                footprint = Footprint.ofProtobuf(content, prototype.getDescriptorForType());
            }
        }
        if (footprint.encodedBytes() > Limits.MAX_MESSAGE_BYTES) {
            throw ApiError.TOO_LARGE.toException();
        }
        return footprint;
    }

    private InputStream openContent() throws IOException {
        if (framed.isTooLarge()) {
            throw ApiError.TOO_LARGE.toException();
        }
        InputStream bytes = framed.openStream();
        byte[] prefix = bytes.readNBytes(PREFIX_BYTES);
        if (prefix.length < PREFIX_BYTES || ByteBuffer.wrap(prefix).getInt(1) != framed.length() - PREFIX_BYTES) {
            throw new InvalidInputException("", "what was sent is not one whole gRPC message");
        } else if (prefix[0] == 0) {
            return bytes;
        }
        return switch (encoding) {
            case "gzip" -> new GZIPInputStream(bytes);
            case "deflate" -> new InflaterInputStream(bytes);
            default -> throw new IOException("it is marked as compressed, but the call names no grpc-encoding");
        };
    }
}
