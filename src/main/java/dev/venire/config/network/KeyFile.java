package dev.venire.config.network;

import dev.venire.config.reader.Secret;
import dev.venire.support.files.TextFile;
import dev.venire.support.input.InvalidInputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.CharBuffer;
import java.nio.file.Path;

/**
 * The file that {@code api-key-file} names.
 *
 * @param location the setting, for error messages
 */
public record KeyFile(String location, Path path) {
    private static final int MAX_KEY_LENGTH = 16 * 1024;

    /** Opens the file anew, so that a link which now points elsewhere is followed. It blocks. */
    public Secret read() {
        String key = text().strip();
        if (key.isEmpty()) {
            throw invalid("is empty");
        } else if (key.startsWith("{") || !Secret.fitsInHeader(key)) {
            throw invalid("must hold only the key, as one line of ASCII");
        }
        return new Secret(key);
    }

    private String text() {
        CharBuffer text = CharBuffer.allocate(MAX_KEY_LENGTH + 1);
        try (BufferedReader reader = TextFile.open(path)) {
            // A buffered reader fills the buffer, unless the file ends first.
            reader.read(text);
        } catch (IOException e) {
            throw invalid("cannot be read: " + TextFile.describeError(path, e).problem());
        } catch (InvalidInputException e) {
            throw invalid("cannot be read: " + e.problem());
        }
        if (!text.hasRemaining()) {
            throw invalid("is larger than 16 KiB, which no key is");
        }
        return text.flip().toString();
    }

    /** A key may have been pasted in place of the path, so a missing file is shown only if its name is unlike one. */
    private InvalidInputException invalid(String problem) {
        boolean mayBeKey =
                !path.toFile().exists() && String.valueOf(path.getFileName()).matches("sk-.*|.{32,}");
        return new InvalidInputException(location, "the file " + (mayBeKey ? "that it names" : path) + " " + problem);
    }
}
