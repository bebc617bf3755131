package dev.venire.llm.http;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;

/**
 * Inflates a response. Venire asks for none that is compressed, but some gateways compress all. Netty's decompressor is
 * not used, because every call would pay for its place in the pipeline.
 */
final class ContentEncoding {
    private static final int MAX_LAYERS = 3;

    private ContentEncoding() {}

    /** Undoes the encodings that a {@code Content-Encoding} header lists. It is empty if one of them is unknown. */
    static Optional<byte[]> decode(String header, byte[] body) throws IOException {
        List<String> layers =
                Splitter.on(',').trimResults().omitEmptyStrings().splitToList(header.toLowerCase(Locale.ROOT));
        if (layers.size() > MAX_LAYERS) {
            return Optional.empty();
        }
        byte[] decoded = body;
        for (String layer : Lists.reverse(layers)) {
            if (layer.equals("identity") || isPlain(decoded, layer)) {
                continue;
            } else if (!List.of("gzip", "x-gzip", "deflate").contains(layer)) {
                return Optional.empty();
            }
            try {
                decoded = layer.equals("deflate") ? inflate(decoded) : gunzip(decoded);
            } catch (ZipException | EOFException e) {
                throw new IOException("the response is not valid " + layer + ": " + e.getMessage(), e);
            }
        }
        return Optional.of(decoded);
    }

    /**
     * Some servers put a charset in the header, and some gateways inflate a body and leave the header. Bare deflate
     * data may start with any byte, so it must also end as JSON does to count as plain.
     */
    private static boolean isPlain(byte[] body, String layer) {
        return body.length == 0 || (body[0] == '{' && (!layer.equals("deflate") || body[body.length - 1] == '}'));
    }

    private static byte[] gunzip(byte[] body) throws IOException {
        return readLimited(new GZIPInputStream(new ByteArrayInputStream(body)));
    }

    /** The standard wraps deflate data as zlib does, but servers also send it bare. */
    private static byte[] inflate(byte[] body) throws IOException {
        boolean wrapped =
                body.length > 1 && (body[0] & 0x0f) == 8 && (((body[0] & 0xff) << 8) | (body[1] & 0xff)) % 31 == 0;
        Inflater inflater = new Inflater(!wrapped);
        try {
            return readLimited(new InflaterInputStream(new ByteArrayInputStream(body), inflater));
        } finally {
            inflater.end();
        }
    }

    private static byte[] readLimited(InputStream inflating) throws IOException {
        try (inflating) {
            byte[] inflated = inflating.readNBytes(HttpExchange.MAX_RESPONSE_BYTES + 1);
            if (inflated.length > HttpExchange.MAX_RESPONSE_BYTES) {
                throw new IOException(HttpExchange.TOO_LARGE);
            }
            return inflated;
        }
    }
}
