package dev.venire.offline.rows;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.io.MoreFiles;
import dev.venire.support.files.TextFile;
import dev.venire.support.files.YamlReader;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.support.json.ProtoJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Detects a file's syntax from its content, and reads the file as one JSON tree or as a stream of values. */
public final class DocumentReader {
    private static final Pattern YAML_START = Pattern.compile("---.*|%YAML.*|- .*|-|[\"']?[\\w .-]+[\"']?\\s*:( .*)?");

    /** The syntax of a file. */
    public enum Syntax {
        JSON_LINES,
        JSON_LIST,
        JSON_OBJECT,
        YAML,
        /** Anything else. It may be a spreadsheet, which {@link SheetReader} reads. */
        TEXT
    }

    private DocumentReader() {}

    /**
     * Detects the syntax from the first lines. The file extension decides only where the content is ambiguous: for
     * example, a spreadsheet's title line can look like YAML.
     */
    public static Syntax syntaxOf(Path file) {
        try (LineReader lines = new LineReader(file)) {
            LineReader.Line first = lines.nextNonBlank();
            while (first != null && first.text().strip().startsWith("#")) {
                first = lines.nextNonBlank();
            }
            String start = first == null ? "" : first.text().strip();
            LineReader.Line second = lines.nextNonBlank();
            boolean hasJsonLinesExtension = hasExtension(file, "jsonl", "ndjson");
            if (start.startsWith("PK\003\004")) {
                throw new InvalidInputException(file.toString(), "is a workbook or an archive; save the sheet as CSV");
            } else if (start.startsWith("{") && start.endsWith("}") && second != null) {
                return Syntax.JSON_LINES;
            } else if (hasExtension(file, "yaml", "yml")) {
                return Syntax.YAML;
            } else if (start.startsWith("[")) {
                return Syntax.JSON_LIST;
            } else if (hasJsonLinesExtension && !start.equals("{")) {
                return Syntax.JSON_LINES;
            } else if (start.startsWith("{") || hasExtension(file, "json")) {
                return Syntax.JSON_OBJECT;
            }
            return YAML_START.matcher(start).matches() && !hasExtension(file, "csv", "tsv", "tab")
                    ? Syntax.YAML
                    : Syntax.TEXT;
        }
    }

    /** Reads the whole file as one tree. A JSONL file becomes an array. */
    public static JsonNode read(Path file) {
        Syntax syntax = syntaxOf(file);
        if (syntax == Syntax.JSON_LINES) {
            try (Stream<Row<JsonNode>> lines = streamValues(file)) {
                return JsonNodeFactory.instance
                        .arrayNode()
                        .addAll(lines.map(Row::orThrow).toList());
            }
        }
        String text = TextFile.read(file);
        return syntax == Syntax.YAML || syntax == Syntax.TEXT
                ? YamlReader.parse(text, file)
                : withSource(file, () -> ProtoJson.parse(text));
    }

    /** Reads the file and converts its tree. Any error from the conversion is prefixed with the file's name. */
    public static <T> T read(Path file, Function<JsonNode, T> converter) {
        JsonNode document = read(file);
        return withSource(file, () -> converter.apply(document));
    }

    /** Runs the reader, and prefixes any input error with its source, such as a file or a line. */
    public static <T> T withSource(Object source, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (InvalidInputException e) {
            throw e.inSource(source);
        }
    }

    /**
     * Returns the lines of a JSONL file or the items of a top-level list, or else the single value that the file holds.
     * JSONL and JSON lists are streamed, not held in memory. The caller must close the stream.
     */
    public static Stream<Row<JsonNode>> streamValues(Path file) {
        Syntax syntax = syntaxOf(file);
        if (syntax == Syntax.JSON_LIST) {
            return ProtoJson.parseList(TextFile.open(file), file);
        } else if (syntax == Syntax.JSON_LINES) {
            LineReader lines = new LineReader(file);
            return Stream.generate(() -> Optional.ofNullable(lines.nextNonBlank()))
                    .takeWhile(Optional::isPresent)
                    .map(line -> parse(line.orElseThrow()).withOrigin(lines.origin(line.orElseThrow())))
                    .onClose(lines::close);
        }
        JsonNode document = read(file);
        return document.isArray()
                ? arrayItems(document, file + ": ")
                : Stream.of(Row.of(document).withOrigin(file.toString()));
    }

    /** Returns an array's items as rows, each with {@code place[index]} as its origin. */
    public static Stream<Row<JsonNode>> arrayItems(JsonNode list, String place) {
        return IntStream.range(0, list.size()).mapToObj(i -> Row.of(list.get(i)).withOrigin(place + "[" + i + "]"));
    }

    public static boolean hasExtension(Path file, String... extensions) {
        return Arrays.asList(extensions)
                .contains(MoreFiles.getFileExtension(file).toLowerCase(Locale.ROOT));
    }

    /** Lists a folder's entries by name, leaving out hidden files and editors' backup and lock files. */
    public static List<Path> listFolder(Path folder) {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(entry -> !entry.getFileName().toString().matches("[.~].*|.*(~|\\.bak)"))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw TextFile.describeError(folder, e);
        }
    }

    public static String baseName(Path file) {
        return MoreFiles.getNameWithoutExtension(file);
    }

    private static Row<JsonNode> parse(LineReader.Line line) {
        Row<JsonNode> emptyRow = Row.of(MissingNode.getInstance());
        if (line.isTooLong()) {
            return emptyRow.withProblem(new InvalidInputException("", "the line " + Limits.MESSAGE_TOO_LARGE));
        }
        try {
            return Row.of(ProtoJson.parse(line.text()));
        } catch (InvalidInputException e) {
            return emptyRow.withProblem(e);
        }
    }
}
