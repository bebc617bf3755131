package dev.venire.llm.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.NetworkTestBase;
import dev.venire.v1.Failure;
import dev.venire.v1.Failure.Kind;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ContentEncodingTest extends NetworkTestBase {
    private static final String REPLY = """
            {"choices": [{"message": {"content": "{\\"reason\\": \\"Because.\\", \\"verdict\\": \\"MET\\"}"}}]}""";

    @ParameterizedTest
    @CsvSource({
        "gzip, gzip",
        "X-GZip, gzip",
        "deflate, zlib",
        "deflate, bare",
        "'deflate, gzip', zlib gzip",
        "identity, plain",
        "gzip, plain",
        "utf-8, plain"
    })
    void aCompressedReplyIsRead(String header, String formats) throws IOException {
        assertThat(failureAfter(200, header, compress(REPLY, formats)).getMessage())
                .isEmpty();
    }

    @Test
    void aCompressedErrorIsRead() throws IOException {
        Failure failure =
                failureAfter(400, "gzip", compress("{\"error\": \"Your credit balance is too low\"}", "gzip"));

        assertThat(failure.getKind()).isEqualTo(Kind.NO_CREDIT);
    }

    @Test
    void theLimitAppliesToTheInflatedSize() throws IOException {
        byte[] body = compress(REPLY + " ".repeat(4 * 1024 * 1024), "gzip");

        assertThat(failureAfter(200, "gzip", body).getMessage()).contains("larger than 4 MiB");
    }

    @Test
    void aDamagedReplyIsAnOutage() throws IOException {
        Failure failure = failureAfter(200, "gzip", Arrays.copyOf(compress(REPLY, "gzip"), 30));

        assertThat(failure.getKind()).isEqualTo(Kind.OUTAGE);
        assertThat(failure.getMessage()).contains("not valid gzip");
    }

    @Test
    void anotherEncodingIsRefusedByNameAndPaidForOnce() {
        Failure failure = failureAfter(200, "br", new byte[] {27, 1, 2});

        assertThat(failure.getSetupIsCause()).isTrue();
        assertThat(failure.getMessage()).contains("encoded as br");
        assertThat(provider.calls).hasValue(1);
        assertThat(failureAfter(500, "br", new byte[] {27, 1, 2}).getKind()).isEqualTo(Kind.OUTAGE);
    }

    private Failure failureAfter(int status, String encoding, byte[] body) {
        provider.answersInOrder(request -> request.response()
                .setStatusCode(status)
                .putHeader("Content-Encoding", encoding)
                .end(Buffer.buffer(body)));
        start(provider.url(), "", Map.of());
        return nextFailure();
    }

    private static byte[] compress(String text, String formats) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        for (String format : formats.split(" ", -1)) {
            ByteArrayOutputStream compressed = new ByteArrayOutputStream();
            try (OutputStream out =
                    switch (format) {
                        case "gzip" -> new GZIPOutputStream(compressed);
                        case "zlib" -> new DeflaterOutputStream(compressed);
                        case "bare" -> new DeflaterOutputStream(compressed, new Deflater(6, true));
                        default -> compressed;
                    }) {
                out.write(bytes);
            }
            bytes = compressed.toByteArray();
        }
        return bytes;
    }
}
