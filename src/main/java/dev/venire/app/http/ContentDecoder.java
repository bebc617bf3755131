package dev.venire.app.http;

import dev.venire.support.input.InvalidInputException;
import io.grpc.Status;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** Undoes the {@code Content-Encoding} of a body that arrives in chunks. */
interface ContentDecoder extends AutoCloseable {

    /** Throws an {@link ApiError.ApiException} that names the encoding if it is not one that is read. */
    static ContentDecoder of(HttpServerRequest request) {
        List<String> headers = request.headers().getAll(HttpHeaders.CONTENT_ENCODING);
        String encoding = String.join(", ", headers).strip().toLowerCase(Locale.ROOT);
        return switch (encoding) {
            // Some clients put their character set here by mistake.
            case "", "identity", "none", "utf-8", "utf8" -> new Identity();
            case "gzip", "x-gzip" -> new InflatingDecoder(InflatingDecoder.Format.GZIP);
            case "deflate" -> new InflatingDecoder(InflatingDecoder.Format.DEFLATE);
            default -> {
                request.response().putHeader(HttpHeaders.ACCEPT_ENCODING, "gzip, deflate");
                String problem = "the Content-Encoding " + InvalidInputException.quote(encoding)
                        + " is not supported; send gzip, deflate or a body that is not compressed";
                throw new ApiError(Status.Code.UNIMPLEMENTED, 415, problem, "", null).toException();
            }
        };
    }

    /** Takes the next chunk, once {@link #next} has returned null. */
    void feed(Buffer chunk);

    /**
     * Returns the next piece of the content, or null if another chunk is needed. A piece is small however well it was
     * compressed. Throws an {@link InvalidInputException} if the body is not in its encoding.
     */
    @Nullable
    Buffer next();

    /** Throws an {@link InvalidInputException} if the body may not end here. */
    default void checkComplete() {}

    @Override
    default void close() {}

    /** For a body that names no encoding. */
    final class Identity implements ContentDecoder {
        private @Nullable Buffer pending;
        private boolean started;

        @Override
        public void feed(Buffer chunk) {
            pending = chunk;
        }

        @Override
        public @Nullable Buffer next() {
            Buffer chunk = pending;
            pending = null;
            if (chunk != null && !started && chunk.length() > 0) {
                started = true;
                if (chunk.length() > 1 && chunk.getUnsignedShortLE(0) == GZIPInputStream.GZIP_MAGIC) {
                    throw new InvalidInputException(
                            "", "the body is compressed with gzip, so it needs the header Content-Encoding: gzip");
                }
            }
            return chunk;
        }
    }
}
