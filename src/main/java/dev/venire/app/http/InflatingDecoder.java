package dev.venire.app.http;

import static java.util.Objects.requireNonNull;

import dev.venire.support.input.InvalidInputException;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * Inflates a body one piece at a time. The JDK's streams block until more arrives, and Netty's decoder, which Quarkus
 * offers, inflates all of a chunk at once, to a thousand times its size.
 */
final class InflatingDecoder implements ContentDecoder {
    private static final int PIECE_BYTES = 32 * 1024;
    private static final int MAX_HEADER_BYTES = 128 * 1024;
    private static final int GZIP_TRAILER_BYTES = 8;

    enum Format {
        GZIP,
        /** HTTP means zlib's format by this name, but some clients send the bare compressed data. Both are read. */
        DEFLATE
    }

    private final Format format;
    private final CRC32 checksum = new CRC32();
    private ByteBuffer input = ByteBuffer.allocate(0);

    /** This is null before a header. Several compressed members may follow each other, as joined files do. */
    private @Nullable Inflater inflater;

    InflatingDecoder(Format format) {
        this.format = format;
    }

    @Override
    public void feed(Buffer chunk) {
        input = ByteBuffer.allocate(input.remaining() + chunk.length())
                .put(input)
                .put(chunk.getBytes())
                .flip();
    }

    @Override
    public @Nullable Buffer next() {
        try {
            while (inflater != null || startMember()) {
                Inflater member = requireNonNull(inflater);
                if (!member.finished()) {
                    Buffer piece = inflate(member);
                    if (piece != null || !member.finished()) {
                        return piece;
                    }
                }
                if (!endMember(member)) {
                    return null;
                }
            }
            return null;
        } catch (DataFormatException | IOException e) {
            throw invalid(String.valueOf(e.getMessage()));
        }
    }

    @Override
    public void checkComplete() {
        if (inflater != null || input.hasRemaining()) {
            throw invalid("it is cut off");
        }
    }

    @Override
    public void close() {
        if (inflater != null) {
            inflater.end();
            inflater = null;
        }
    }

    /** Returns false until the whole header has arrived. */
    private boolean startMember() throws IOException {
        if (input.remaining() < 2 || (format == Format.GZIP && !skipGzipHeader())) {
            return false;
        }
        inflater = new Inflater(format == Format.GZIP || !isZlibHeader(input.getChar(input.position())));
        checksum.reset();
        return true;
    }

    /** The constructor of the JDK's stream reads the header, and nothing after it. */
    private boolean skipGzipHeader() throws IOException {
        ByteArrayInputStream bytes = new ByteArrayInputStream(input.array(), input.position(), input.remaining());
        try {
            new GZIPInputStream(bytes).close();
        } catch (EOFException incomplete) {
            if (input.remaining() > MAX_HEADER_BYTES) {
                throw invalid("its header does not end");
            }
            return false;
        }
        input.position(input.limit() - bytes.available());
        return true;
    }

    /** RFC 1950: the low bits of the first byte are 8, and the two bytes are a multiple of 31. */
    private static boolean isZlibHeader(int firstTwoBytes) {
        return (firstTwoBytes & 0x0F00) == 0x0800 && firstTwoBytes % 31 == 0;
    }

    private @Nullable Buffer inflate(Inflater member) throws DataFormatException {
        byte[] piece = new byte[PIECE_BYTES];
        member.setInput(input);
        int length = member.inflate(piece);
        if (member.needsDictionary()) {
            throw invalid("it needs a dictionary");
        }
        checksum.update(piece, 0, length);
        return length == 0 ? null : Buffer.buffer(length).appendBytes(piece, 0, length);
    }

    /** Returns false until the whole trailer has arrived. */
    private boolean endMember(Inflater member) {
        if (format == Format.GZIP) {
            if (input.remaining() < GZIP_TRAILER_BYTES) {
                return false;
            }
            if (Integer.reverseBytes(input.getInt()) != (int) checksum.getValue()
                    || Integer.reverseBytes(input.getInt()) != (int) member.getBytesWritten()) {
                throw invalid("its checksum is wrong");
            }
        }
        close();
        return true;
    }

    private InvalidInputException invalid(String cause) {
        return new InvalidInputException(
                "",
                "the body is not valid " + format.name().toLowerCase(Locale.ROOT) + ", as its Content-Encoding says: "
                        + cause);
    }
}
