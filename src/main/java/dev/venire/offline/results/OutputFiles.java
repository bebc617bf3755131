package dev.venire.offline.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.protobuf.Message;
import dev.venire.support.files.TextFile;
import dev.venire.support.input.Unicode;
import dev.venire.support.json.ProtoJson;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Writes whole files of JSON, JSON lines or CSV. */
public final class OutputFiles {
    private static final ObjectMapper JSON = new ObjectMapper();

    private OutputFiles() {}

    /** Pretty-prints a protobuf message, or maps and lists of plain values. */
    public static String prettyJson(Object value) {
        return (value instanceof Message message
                        ? ProtoJson.parse(new String(ProtoJson.write(message), UTF_8))
                        : JSON.<JsonNode>valueToTree(value))
                .toPrettyString();
    }

    public static void writeJson(Path file, Object value) {
        try (TextOutput out = new TextOutput(file)) {
            out.write(prettyJson(value) + "\n");
        }
    }

    public static String jsonLine(Object value) {
        return JSON.valueToTree(value) + "\n";
    }

    static void writeLines(Path file, Stream<?> values) {
        try (TextOutput out = new TextOutput(file)) {
            values.forEachOrdered(value -> out.write(jsonLine(value)));
        }
    }

    public static void writeCsv(Path file, List<String> header, List<List<Object>> rows) {
        try (CsvWriter csv = new CsvWriter(file, header)) {
            for (List<Object> row : rows) {
                csv.row(row);
            }
        } catch (IOException e) {
            throw TextFile.describeError(file, e);
        }
    }

    /** A text file that is written a piece at a time. Every failure is reported with the name of the file. */
    public static final class TextOutput implements AutoCloseable {
        private final Path file;
        private final Writer out;

        public TextOutput(Path file) {
            this.file = file;
            try {
                Files.createDirectories(file.toAbsolutePath().resolveSibling(""));
                this.out = Files.newBufferedWriter(file);
            } catch (IOException e) {
                throw TextFile.describeError(file, e);
            }
        }

        public void write(String text) {
            try {
                out.write(Unicode.toWellFormed(text));
            } catch (IOException e) {
                throw TextFile.describeError(file, e);
            }
        }

        @Override
        public void close() {
            try {
                out.close();
            } catch (IOException e) {
                throw TextFile.describeError(file, e);
            }
        }
    }
}
