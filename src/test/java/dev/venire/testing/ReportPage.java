package dev.venire.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.support.json.ProtoJson;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/** An HTML report, read as its own script reads it: from blocks of compressed JSON. */
public record ReportPage(String html) {
    public ReportPage {
        assertThat(html)
                .containsPattern("<style>[^<]")
                .contains("DecompressionStream")
                .endsWith("</html>\n");
    }

    public static ReportPage read(Path file) throws IOException {
        return new ReportPage(Files.readString(file));
    }

    /** The title and the figures. */
    public JsonNode summary() throws IOException {
        return firstBlock("summary");
    }

    /** The first block of grades. */
    public JsonNode grades() throws IOException {
        return firstBlock("traces");
    }

    private JsonNode firstBlock(String kind) throws IOException {
        Matcher block = Pattern.compile("class=\"" + kind + "\">([^<]+)").matcher(html);
        assertThat(block.find()).as("the report has a block of " + kind).isTrue();
        try (InputStream json =
                new GZIPInputStream(new ByteArrayInputStream(Base64.getDecoder().decode(block.group(1))))) {
            return ProtoJson.parse(new String(json.readAllBytes(), UTF_8));
        }
    }
}
