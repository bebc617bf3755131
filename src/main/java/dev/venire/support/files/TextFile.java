package dev.venire.support.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.venire.support.input.InvalidInputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * Opens text files as editors and spreadsheets save them: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark,
 * or Windows-1252.
 */
public final class TextFile {
    /** The size limit for a file that is read whole. Files of rows are streamed, and have no limit. */
    private static final long MAX_FILE_BYTES = 256L * 1024 * 1024;

    private static final char BYTE_ORDER_MARK = '\uFEFF';

    private TextFile() {}

    /** Reads a UTF-8 resource from the class path. */
    public static String readResource(String name) {
        try (InputStream in = requireNonNull(TextFile.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns a command-line option's text or, if the option has the form {@code @path}, the text of that file. */
    public static String readOption(String option) {
        return (option.startsWith("@") ? read(Path.of(option.substring(1))) : option).strip();
    }

    public static String read(Path file) {
        try (BufferedReader reader = open(file)) {
            if (Files.size(file) > MAX_FILE_BYTES) {
                throw new InvalidInputException(file.toString(), "is larger than the limit of 256 MiB");
            }
            StringWriter text = new StringWriter();
            reader.transferTo(text);
            return text.toString();
        } catch (IOException e) {
            throw describeError(file, e);
        }
    }

    /** Opens a file in its detected charset, positioned after any byte-order mark. */
    public static BufferedReader open(Path file) {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new InvalidInputException(file.toString(), "is not a regular file");
        }
        try {
            BufferedReader reader = Files.newBufferedReader(file, CharsetDetector.detect(file));
            reader.mark(1);
            if (reader.read() != BYTE_ORDER_MARK) {
                reader.reset();
            }
            return reader;
        } catch (IOException e) {
            throw describeError(file, e);
        }
    }

    /** Turns an I/O error into a plain message that says why the file could not be read or written. */
    public static InvalidInputException describeError(Path file, IOException cause) {
        String problem;
        if (cause instanceof NoSuchFileException) {
            problem = "no such file or folder";
        } else if (cause instanceof AccessDeniedException) {
            problem = "permission denied";
        } else if (cause instanceof CharacterCodingException) {
            problem = "is not text in a known encoding; save it as UTF-8";
        } else if (cause instanceof FileAlreadyExistsException) {
            problem = "is a file, not a folder";
        } else {
            problem = String.valueOf(cause.getMessage());
        }
        return new InvalidInputException(file.toString(), problem);
    }
}
