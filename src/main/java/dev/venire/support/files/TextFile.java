package dev.venire.support.files;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.venire.support.input.InvalidInputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * Opens text files as editors and spreadsheets save them: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark,
 * or Windows-1252.
 */
public final class TextFile {
    /** The largest file that is read whole. Files of rows are streamed, and have no limit. */
    private static final long MAX_DOCUMENT = 256L * 1024 * 1024;

    private static final char BYTE_ORDER_MARK = '\uFEFF';
    private static final int SAMPLE = 4096;

    private TextFile() {}

    /** One of Venire's own files. */
    public static String resource(String name) {
        try (InputStream in = requireNonNull(TextFile.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The value of an option: the text itself or, after an at sign, the file that holds it. */
    public static String orText(String given) {
        return (given.startsWith("@") ? read(Path.of(given.substring(1))) : given).strip();
    }

    public static String read(Path file) {
        try (BufferedReader reader = open(file)) {
            if (Files.size(file) > MAX_DOCUMENT) {
                throw new InvalidInputException(file.toString(), "is larger than the limit of 256 MiB");
            }
            StringWriter text = new StringWriter();
            reader.transferTo(text);
            return text.toString();
        } catch (IOException e) {
            throw unusable(file, e);
        }
    }

    public static BufferedReader open(Path file) {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new InvalidInputException(file.toString(), "is not a regular file");
        }
        try {
            Charset charset = charsetOf(file);
            BufferedReader reader = Files.newBufferedReader(file, charset);
            reader.mark(1);
            if (reader.read() != BYTE_ORDER_MARK) {
                reader.reset();
            }
            return reader;
        } catch (IOException e) {
            throw unusable(file, e);
        }
    }

    /** Says in plain words why a file could not be read or written. */
    public static InvalidInputException unusable(Path file, IOException cause) {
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

    private static Charset charsetOf(Path file) throws IOException {
        byte[] head;
        try (InputStream in = Files.newInputStream(file)) {
            head = in.readNBytes(SAMPLE);
        }
        String start = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
        if (start.equals("fffe0000") || start.equals("0000feff")) {
            return Charset.forName("UTF-32");
        }
        if (start.startsWith("fffe") || start.matches("..00..00")) {
            return UTF_16LE;
        }
        if (start.startsWith("feff") || start.matches("00..00..")) {
            return UTF_16BE;
        }
        return CharsetDetector.charsetOf(file, start.startsWith("efbbbf"));
    }
}
