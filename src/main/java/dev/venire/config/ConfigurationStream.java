package dev.venire.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.venire.support.files.TextFile;
import dev.venire.support.files.YamlReader;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.json.ProtoJson;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Map;

/** Reads a configuration that another program pipes in, so that its secrets never reach a disk. */
public final class ConfigurationStream {
    /** The name in error messages. It has no folder, so relative paths start from the working directory. */
    private static final Path NAME = Path.of("config");

    private ConfigurationStream() {}

    /** Reads JSON or YAML in UTF-8, up to the end of the stream. */
    public static Configuration read(InputStream stream, Map<String, String> environment) {
        return ConfigurationFile.read(NAME, parse(text(stream)), environment);
    }

    private static String text(InputStream stream) {
        try {
            byte[] bytes = stream.readNBytes(Limits.MAX_MESSAGE_BYTES + 1);
            if (bytes.length > Limits.MAX_MESSAGE_BYTES) {
                throw new InvalidInputException(NAME.toString(), Limits.MESSAGE_TOO_LARGE);
            }
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (IOException e) {
            throw TextFile.describeError(NAME, e);
        }
    }

    /** JSON is tried first, because the YAML reader would keep a number such as {@code 1e-05} as text. */
    private static JsonNode parse(String text) {
        try {
            return ProtoJson.parseEmbedded(text);
        } catch (InvalidInputException notJson) {
            return YamlReader.parse(text, NAME);
        }
    }
}
