package dev.venire.app.http;

import static dev.venire.app.http.InflatingDecoderTest.gzip;
import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.testing.Fixtures;
import dev.venire.testing.SharedServerTestBase;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** REST bodies with a {@code Content-Encoding}. Each way of reading a body has a route here. */
class CompressedBodiesIT extends SharedServerTestBase {
    private static final String REQUEST = Fixtures.json(request("", "compressed"));

    @ParameterizedTest
    @ValueSource(strings = {"/v1/grade", "/v1/grade/stream", "/v1/batches", "/trainers/slime/sum"})
    void gzipIsReadAndAnythingElseIsRefusedByName(String path) throws Exception {
        byte[] body = gzip(path.startsWith("/v1") ? REQUEST : "{\"prompt\":\"2+2?\",\"response\":\"4\",\"label\":4}");

        assertThat(post(path, "gzip", body)).startsWith("200").doesNotContain("REJECTED", "\"error\"");
        assertThat(post(path, "br", body)).startsWith("415").contains("Content-Encoding", "br");
        assertThat(post(path, "identity", body)).startsWith("400").contains("needs the header Content-Encoding: gzip");
        assertThat(post(path, "gzip", Arrays.copyOf(body, 30)))
                .startsWith("400")
                .contains("not valid gzip");
    }

    @Test
    void theLimitAppliesToTheInflatedBytes() throws Exception {
        byte[] body = gzip("x".repeat(17 << 20) + "\n" + REQUEST);

        assertThat(post("/v1/grade", "gzip", body)).startsWith("413");
        assertThat(post("/v1/grade/stream", "gzip", body)).contains("larger than the limit of 16 MiB", "GRADED");
    }

    private static String post(String path, String encoding, byte[] body) throws Exception {
        HttpResponse<String> response = server.send(server.request(path)
                .header("content-encoding", encoding)
                .POST(HttpRequest.BodyPublishers.ofByteArray(body)));
        return response.statusCode() + " " + response.body();
    }
}
