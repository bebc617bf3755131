package dev.venire.app.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.primitives.Bytes;
import dev.venire.app.http.InflatingDecoder.Format;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.DeflaterInputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class InflatingDecoderTest {
    private static final String TEXT = "Two and two are four. ".repeat(10_000);

    @ParameterizedTest
    @ValueSource(ints = {1, 7, 100_000})
    void everyFormIsReadWhereverItsChunksEnd(int chunkBytes) throws IOException {
        assertThat(decode(Format.GZIP, Bytes.concat(gzip(TEXT), gzip(""), gzip("!")), chunkBytes))
                .isEqualTo(TEXT + "!");
        for (boolean bare : new boolean[] {false, true}) {
            byte[] deflated = new DeflaterInputStream(
                            new ByteArrayInputStream(TEXT.getBytes(UTF_8)), new Deflater(6, bare))
                    .readAllBytes();
            assertThat(decode(Format.DEFLATE, deflated, chunkBytes)).isEqualTo(TEXT);
        }
    }

    @Test
    void aDamagedBodyIsRefusedByName() throws IOException {
        byte[] whole = gzip(TEXT);
        byte[] changed = whole.clone();
        changed[whole.length - 6]++;

        Map.of(
                        "it is cut off", Arrays.copyOf(whole, whole.length - 1),
                        "its checksum is wrong", changed,
                        "Not in GZIP format", Bytes.concat(whole, "{}".getBytes(UTF_8)))
                .forEach((cause, body) -> assertThatThrownBy(() -> decode(Format.GZIP, body, 100))
                        .hasMessageContainingAll("not valid gzip", cause));
    }

    static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(text.getBytes(UTF_8));
        }
        return packed.toByteArray();
    }

    private static String decode(Format format, byte[] body, int chunkBytes) {
        Buffer content = Buffer.buffer();
        try (InflatingDecoder decoder = new InflatingDecoder(format)) {
            for (int start = 0; start < body.length; start += chunkBytes) {
                decoder.feed(Buffer.buffer(body).slice(start, Math.min(body.length, start + chunkBytes)));
                for (Buffer piece = decoder.next(); piece != null; piece = decoder.next()) {
                    assertThat(piece.length()).isLessThanOrEqualTo(32 * 1024);
                    content.appendBuffer(piece);
                }
            }
            decoder.checkComplete();
        }
        return content.toString();
    }
}
